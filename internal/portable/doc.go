// Package portable has elementary functions that give the same bits on every
// CPU and in every build, which those of package math do not. They are also the
// reference for the vector kernels, which repeat their operations one for one.
//
// Each polynomial interpolates its function at the Chebyshev nodes of the
// reduced range, computed to 80 digits and rounded to float64.
package portable

// rounder, added to a value below 2⁵¹, rounds it to the nearest integer and
// leaves that integer in the sum's lowest bits.
const rounder = 0x1.8p52
