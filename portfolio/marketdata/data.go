// Package marketdata reads asset prices and returns from the files that people
// have: delimited text, workbooks, per-asset downloads, Kenneth French's library
// and OR-Library. It reports what it understood, and where a file can be read
// two ways it stops with an error that names the option that settles it.
package marketdata

// Data holds either Returns, or Mean and Covariance. Every number is finite,
// and is a simple return per period, as a fraction.
type Data struct {
	// Assets are the distinct names in file order; columns without one are numbered from 1.
	Assets []string
	// Returns has a row per period, oldest first, and a column per asset.
	// It has at least two rows, or is nil when the file holds moments.
	Returns [][]float64
	// Mean and Covariance are set only when the file holds moments.
	Mean       []float64
	Covariance [][]float64
	// PeriodsPerYear comes from Options.Periods or the dates, and is 0 if unknown.
	PeriodsPerYear float64
	// Summary is what was understood, for showing to the user.
	Summary Summary
}
