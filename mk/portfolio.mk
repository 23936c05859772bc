.PHONY: portfolio-quality portfolio-speed portfolio-example

portfolio-quality: reference-data
	cd portfolio && go test -tags long -timeout 60m -run TestSearchQuality

portfolio-speed:
	go test -run '^$$' -bench QuadraticForm ./kernels
	go test -run '^$$' -bench Solve -benchtime 1x ./portfolio

portfolio-example:
	go run ./portfolio/internal/exampledata > examples/portfolio/prices.csv
