# The tables of docs/performance.md and docs/yardstick.md. PERF_FLAGS='-docs docs' writes them, and the
# charts, into the docs.
PERF_FLAGS ?=
PEER_CXXFLAGS ?= -O3 -march=native
PEER_PYTHON ?= /usr/bin/python3
PROFILE ?= --funcs F06 --dim 30 --mode paper

PERF_TABLES := breakdown dimensions populations subnormals workers sleepers
PEER_SOURCES := perf/internal/peers/drivers
YARDSTICK_SOURCES := perf/internal/yardstick/drivers
TRIAL_LIBRARY := perf/internal/trial/library

.PHONY: always perf-tables-tool peer-drivers peers peers-speed need-scipy profile $(PERF_TABLES:%=perf-%)
.PHONY: perf-formulas yardstick yardstick-drivers

perf-tables-tool:
	go build -o out/tables ./perf/internal/tables

$(PERF_TABLES:%=perf-%): perf-%: perf-tables-tool
	out/tables $(PERF_FLAGS) $*

peers peers-speed: perf-tables-tool peer-drivers
	out/tables -python $(PEER_PYTHON) $(PERF_FLAGS) peers-speed

perf-formulas: perf-tables-tool out/release/ampo
	go build -o out/ampo ./cmd/ampo
	out/tables $(PERF_FLAGS) formulas

# $(call build-in-release,PACKAGE) builds the target in the released commit's tree, with today's driver added.
build-in-release = tree=$$(mktemp -d) && trap 'rm -rf "$$tree"' EXIT && \
	git archive -o "$$tree/tree.tar" $(RELEASE) && tar -xf "$$tree/tree.tar" -C "$$tree" && \
	cp -R $(PEER_SOURCES)/release "$$tree/$(PEER_SOURCES)" && \
	go build -C "$$tree" -buildvcs=false -o "$(CURDIR)/$@" $(1)

out/release/ampo: mk/promises.mk
	$(call build-in-release,./cmd/ampo)

out/peers/release: $(PEER_SOURCES)/release/main.go mk/promises.mk
	$(call build-in-release,./$(PEER_SOURCES)/release)

peer-drivers: out/peers/release out/peers/pagmo out/peers/nlopt out/peers/scipy_de.py need-scipy

need-scipy:
	@$(PEER_PYTHON) -c 'import scipy' 2>/dev/null || \
		{ echo "$(PEER_PYTHON) has no SciPy: install the Debian package python3-scipy" >&2; exit 1; }

# Touched only when the flags change, so that drivers built with others are never measured.
out/peers/flags: always
	@mkdir -p $(@D)
	@echo '$(CXX) $(PEER_CXXFLAGS)' | cmp -s - $@ || echo '$(CXX) $(PEER_CXXFLAGS)' > $@

# $(call need-header,HEADER,PACKAGE)
need-header = $(CXX) -std=c++17 -E -x c++ -include $(1) /dev/null >/dev/null 2>&1 || \
	{ echo "$(CXX) cannot use <$(1)>: install the Debian package $(2)" >&2; exit 1; }

out/peers/pagmo: $(PEER_SOURCES)/pagmo.cpp $(PEER_SOURCES)/driver.hpp out/peers/flags
	@$(call need-header,vector,g++)
	@$(call need-header,pagmo/config.hpp,libpagmo-dev)
	@$(call need-header,eigen3/Eigen/Core,libeigen3-dev)
	$(CXX) -std=c++17 $(PEER_CXXFLAGS) -isystem /usr/include/eigen3 -o $@ $< -lpagmo -lboost_serialization -ltbb

out/peers/nlopt: $(PEER_SOURCES)/nlopt.cpp $(PEER_SOURCES)/driver.hpp out/peers/flags
	@$(call need-header,vector,g++)
	@$(call need-header,nlopt.h,libnlopt-dev)
	$(CXX) -std=c++17 $(PEER_CXXFLAGS) -o $@ $< -lnlopt

out/peers/scipy_de.py: $(PEER_SOURCES)/scipy_de.py
	@mkdir -p $(@D)
	cp $< $@

yardstick: yardstick-drivers
	go run ./perf/internal/yardstick -python $(PEER_PYTHON) $(PERF_FLAGS)

yardstick-drivers: out/yardstick/nlopt out/yardstick/pagmo out/yardstick/scipy_de.py need-scipy

# Go knows when the library is stale. The drivers load it when they start, so a new one needs no relinking.
out/yardstick/libtrial.so: always
	go build -buildvcs=false -tags yardstick -buildmode=c-shared -o $@ ./$(TRIAL_LIBRARY)

YARDSTICK_SHARED := $(YARDSTICK_SOURCES)/trial.hpp $(wildcard $(TRIAL_LIBRARY)/*) out/peers/flags
yardstick-cxx = $(CXX) -std=c++17 $(PEER_CXXFLAGS) -I $(@D) -I $(TRIAL_LIBRARY) -o $@ $< -L $(@D) -ltrial -Wl,-rpath,'$$ORIGIN'

out/yardstick/nlopt: $(YARDSTICK_SOURCES)/nlopt.cpp $(YARDSTICK_SHARED) | out/yardstick/libtrial.so
	@$(call need-header,nlopt.h,libnlopt-dev)
	$(yardstick-cxx) -lnlopt

out/yardstick/pagmo: $(YARDSTICK_SOURCES)/pagmo.cpp $(YARDSTICK_SHARED) | out/yardstick/libtrial.so
	@$(call need-header,pagmo/config.hpp,libpagmo-dev)
	@$(call need-header,eigen3/Eigen/Core,libeigen3-dev)
	$(yardstick-cxx) -isystem /usr/include/eigen3 -lpagmo -lboost_serialization -ltbb

out/yardstick/scipy_de.py: $(YARDSTICK_SOURCES)/scipy_de.py | out/yardstick/libtrial.so
	cp $< $@

# Profiles the cases that the flags in PROFILE select, on the back end that a solve would use.
profile:
	go build -o out/ampo ./cmd/ampo
	out/ampo perf --backend "$$(out/ampo --version | sed 's/.* //')" --repeats 9 --sample-time 1s --cpuprofile out/cpu.prof $(PROFILE)
	go tool pprof -top -nodecount 30 out/ampo out/cpu.prof
	@echo "For more: go tool pprof -http localhost:0 out/ampo out/cpu.prof"
