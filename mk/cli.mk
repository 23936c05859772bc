.PHONY: test-new-user

# Depends on the library and installs the command from a clone of the last commit.
test-new-user:
	go test -tags long -count 1 -timeout 20m -v -run TestAsANewUser ./internal/newuser
