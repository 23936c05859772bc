# The commit whose API and stored files must keep working.
RELEASE := 1c692ad74af3c2e382c132063bf45335835ef96b
APIDIFF := golang.org/x/exp/cmd/apidiff@v0.0.0-20261211212107-2c960c75c82f

.PHONY: check-api check-fixtures test-arm64

check-api:
	.ci/check-api $(RELEASE) $(APIDIFF)

check-fixtures:
	.ci/check-fixtures $(RELEASE)

# Emulation is slow, so this runs only the tests that compare with recorded bits.
test-arm64:
	GOARCH=arm64 CGO_ENABLED=0 go test -exec qemu-aarch64 -run EveryBuild ./ampo ./funcs ./internal/portable ./cmd/ampo/internal/fit
