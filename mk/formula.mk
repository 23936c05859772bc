# Formulas must give the same bits in every build, and workers share them.
EXACT += ./formula ./internal/formula ./internal/lanes ./internal/transpose
CONCURRENT += ./formula ./internal/formula
