.PHONY: bench-distributed

bench-distributed:
	go test -run '^$$' -bench Efficiency -benchtime 1x ./remote
	go test -run '^$$' -bench Overhead ./remote
