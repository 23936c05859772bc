# Set AMPO_CEC_DATA for the official CEC 2014 data; without it, F18 to F28 are generated instances.
REPRODUCE_RUNS ?= 31

.PHONY: reproduce

reproduce:
	mkdir -p out
	go run ./cmd/ampo bench all --runs $(REPRODUCE_RUNS) \
		--report out/reproduce.html --json-file out/reproduce.json --csv out/reproduce.csv
	@echo "The report is out/reproduce.html."
