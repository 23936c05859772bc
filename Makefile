GOLANGCI_LINT ?= go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: test-long test lint generate bench

test:
	go test ./...

lint:
	go vet ./...
	$(GOLANGCI_LINT) run ./...
	cd kernels/asm_gen && go vet ./... && $(GOLANGCI_LINT) run ./...

generate:
	go generate ./kernels

bench:
	go test -run '^$$' -bench . .

test-long:
	go test -tags long -timeout 60m ./...

-include mk/*.mk
