GOLANGCI_LINT ?= go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

# The packages whose results must have the same bits in every build.
EXACT := ./ampo/... ./funcs/... ./kernels ./internal/portable ./portfolio
CONCURRENT := ./ampo ./parallel ./gonumopt ./study ./remote ./cmd/ampo/internal/child

.PHONY: test test-builds test-race test-long lint lint-python generate check-generated cross bench quality ablation

test:
	go test ./...

test-builds:
	go test -tags purego $(EXACT)
	GOAMD64=v3 go test $(EXACT)

# The race detector needs a C compiler.
test-race:
	go test -race -timeout 30m $(CONCURRENT)

test-long:
	go test -tags long -timeout 60m ./...

lint:
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "gofmt would change: $$unformatted" >&2; exit 1; }
	go vet -tags long ./...
	$(GOLANGCI_LINT) run --build-tags long ./...
	cd kernels/asm_gen && go vet ./... && $(GOLANGCI_LINT) run ./...

# Needs the Debian packages flake8, mypy and python3-numpy.
SCRIPTS = $(YARDSTICK_SOURCES)/scipy_de.py $(FIT_BENCHMARKS) examples/fit examples/python/damper.py
lint-python:
	$(PEER_PYTHON) -m flake8 --max-line-length 120 $(SCRIPTS)
	$(PEER_PYTHON) -m mypy --strict --ignore-missing-imports --cache-dir out/mypy $(SCRIPTS)

generate:
	go generate ./kernels

# Generating into an empty tree also finds files that the generator no longer writes.
check-generated:
	git ls-files -z '*_gen_amd64.s' '*_gen_amd64.go' '*_gen_other.go' | xargs -0 rm
	$(MAKE) generate
	@stale=$$(git status --porcelain -- '*_gen_*'); test -z "$$stale" || { echo "stale generated code: $$stale" >&2; exit 1; }

cross:
	for target in linux/arm64 linux/386 darwin/arm64 darwin/amd64 windows/amd64; do \
		GOOS=$${target%/*} GOARCH=$${target#*/} go build ./... && GOOS=$${target%/*} GOARCH=$${target#*/} go vet ./... || exit 1; \
	done

bench:
	go test -run '^$$' -bench . .

REFERENCE_DATA := $(or $(AMPO_TESTDATA),../shared/data)
.PHONY: reference-data
reference-data:
	@test -d "$(REFERENCE_DATA)" || { echo "this needs the reference data: set AMPO_TESTDATA as docs/development.md says" >&2; exit 1; }

quality:
	go test -tags long -count 1 -v -run 'AheadOf|Classic|AtTheOrigin|Within[13]000|KnownDesigns|CEC2006|NIST|UsersProblems|SmoothProblems|NotCutOff|ResidualsSave' ./ampo

ablation:
	go run ./ampo/internal/ablation

-include mk/*.mk
