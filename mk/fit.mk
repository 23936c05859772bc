.PHONY: fit-nist fit-rows fit-quality fit-example fit-command

EXACT += ./cmd/ampo/internal/fit
FIT_BENCHMARKS := perf/internal/fits

fit-command:
	go build -o out/ampo ./cmd/ampo

# Needs the Debian package python3-scipy.
fit-nist: reference-data fit-command
	OPENBLAS_NUM_THREADS=1 $(PEER_PYTHON) -B $(FIT_BENCHMARKS)/nist.py out/ampo "$(REFERENCE_DATA)/nist"

fit-rows: fit-command
	$(PEER_PYTHON) -B $(FIT_BENCHMARKS)/rows.py out/ampo

fit-quality:
	go test -tags long -count 1 -v -run ShareOfFits ./cmd/ampo/internal/fit

fit-example:
	$(PEER_PYTHON) examples/fit/generate.py > examples/fit/decay.csv
