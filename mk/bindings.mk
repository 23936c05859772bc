# The C library and the Python package. They need a C compiler, which no Go target does.
PREFIX ?= /usr/local
PYTHON ?= /usr/bin/python3

# The number in the soname changes only if ampo.h breaks a program that was built with an earlier one.
SONAME := libampo.so.1
LIB_VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' pyproject.toml)
build-lib = CGO_ENABLED=1 go build -tags libampo -trimpath -buildvcs=false

# Tests use the bindings as their users do: installed, and from outside the sources.
STAGE := $(CURDIR)/out/stage
VENV := $(CURDIR)/out/venv
staged = $$(PKG_CONFIG_PATH="$(STAGE)/lib/pkgconfig" pkg-config $(1) ampo)
link-staged = $(call staged,--cflags --libs) -Wl,-rpath,"$(STAGE)/lib" -lm
STRICT := -O2 -g -Wall -Wextra -Wpedantic -Werror -ffp-contract=off
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all

.PHONY: lib install uninstall wheel stage venv twins test-c test-c-sanitized test-python lint-bindings bench-bindings

# Go's own header declares what is private, so it is deleted.
lib:
	$(build-lib) -buildmode=c-shared -o out/lib/libampo.so \
		-ldflags '-extldflags "-Wl,-soname,$(SONAME) -Wl,--version-script=$(CURDIR)/libampo/exports.map"' ./libampo
	$(build-lib) -buildmode=c-archive -o out/lib/libampo.a ./libampo
	rm -f out/lib/libampo.h
	ln -sf libampo.so out/lib/$(SONAME)
	install -D -m 644 libampo/include/ampo.h out/include/ampo.h
	mkdir -p out/lib/pkgconfig
	$(call pkg-config-file,$(CURDIR)/out) > out/lib/pkgconfig/ampo.pc

empty :=
space := $(empty) $(empty)
pkg-config-file = { printf 'prefix=%s\n' '$(subst $(space),\ ,$(1))'; sed 's/@VERSION@/$(LIB_VERSION)/' libampo/ampo.pc.in; }

# Without Go, as under sudo, it installs what make lib has built.
install:
	@case "$(PREFIX)" in /*) ;; *) echo "PREFIX must be an absolute path, not $(PREFIX)" >&2; exit 1;; esac
	if command -v go >/dev/null || ! test -f out/lib/pkgconfig/ampo.pc; then $(MAKE) lib; fi
	install -D -m 644 libampo/include/ampo.h "$(DESTDIR)$(PREFIX)/include/ampo.h"
	install -D -m 644 out/lib/libampo.a "$(DESTDIR)$(PREFIX)/lib/libampo.a"
	install -m 755 out/lib/libampo.so "$(DESTDIR)$(PREFIX)/lib/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(PREFIX)/lib/libampo.so"
	install -d "$(DESTDIR)$(PREFIX)/lib/pkgconfig"
	$(call pkg-config-file,$(PREFIX)) > "$(DESTDIR)$(PREFIX)/lib/pkgconfig/ampo.pc"

uninstall:
	cd "$(DESTDIR)$(PREFIX)" && rm -f include/ampo.h lib/libampo.a lib/libampo.so lib/$(SONAME) lib/pkgconfig/ampo.pc

wheel:
	rm -rf dist && mkdir dist
	$(PYTHON) python/build_backend/backend.py dist

stage:
	$(MAKE) install PREFIX="$(STAGE)" DESTDIR=

venv: wheel
	rm -rf "$(VENV)"
	$(PYTHON) -m venv --system-site-packages --without-pip "$(VENV)"
	"$(VENV)/bin/python" -m pip install --quiet --no-index dist/*.whl

twins: stage
	go build -o out/twins/ ./libampo/internal/twin ./cmd/ampo
	$(CC) -std=c11 $(STRICT) -o out/twins/twin-c libampo/test/twin.c $(link-staged)

test-c: stage
	$(CC) -std=c11 $(STRICT) -fsyntax-only libampo/test/layout_test.c $(call staged,--cflags)
	$(CC) -std=c99 $(STRICT) -o out/example-c examples/c/can.c $(link-staged)
	out/example-c | grep 'radius 3.745 cm, height 7.490 cm'
	$(CC) -std=c99 $(STRICT) -o out/example-c-static examples/c/can.c -static $(call staged,--static --cflags --libs)
	out/example-c-static
	$(CC) -std=c11 $(STRICT) -o out/test-c libampo/test/api_test.c $(link-staged) -lpthread
	out/test-c
	$(CXX) -std=c++11 $(STRICT) -o out/test-cxx libampo/test/exception_test.cpp $(link-staged)
	out/test-cxx

# -asan also checks what the Go half reads and writes in C's memory.
test-c-sanitized: stage
	CGO_CFLAGS='-O1 -g $(SANITIZE)' $(build-lib) -asan -buildmode=c-archive -o out/sanitized/libampo.a ./libampo
	$(CC) -g $(SANITIZE) -o out/sanitized/example examples/c/can.c -L out/sanitized $(call staged,--static --cflags --libs)
	out/sanitized/example
	$(CC) -g $(SANITIZE) -o out/sanitized/test-c libampo/test/api_test.c -L out/sanitized $(call staged,--static --cflags --libs)
	out/sanitized/test-c
	$(CXX) -g $(SANITIZE) -o out/sanitized/test-cxx libampo/test/exception_test.cpp -L out/sanitized $(call staged,--static --cflags --libs)
	out/sanitized/test-cxx

test-python: venv twins
	cd / && "$(VENV)/bin/python" -m pytest -q "$(CURDIR)/python/tests"

lint-bindings:
	CGO_ENABLED=1 go vet -tags libampo ./libampo
	CGO_ENABLED=1 $(GOLANGCI_LINT) run --build-tags libampo ./libampo
	$(PYTHON) -m flake8 --max-line-length 120 python examples/scipy
	$(PYTHON) -m mypy python/ampo python/build_backend python/benchmark.py examples/scipy

bench-bindings: venv twins
	"$(VENV)/bin/python" -P python/benchmark.py out/twins
