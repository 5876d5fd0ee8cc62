# Shorthands for the scripts that the README names.
.PHONY: all run test
all:
	examples/run --version
run:
	examples/run
test:
	tests/run
