// Package portfolio finds the portfolio with the highest Sharpe ratio.
//
// With mean returns μ and covariance Σ for one period, P periods a year and a
// yearly risk-free rate Rf, it maximizes
//
//	(μ·w − Rf/P) / √(wᵀΣw) · √P   subject to   Σ|w| = 1.
//
// So with short sales the gross exposure is 1, not the net as in the textbook
// tangency portfolio. [Solve] gives the exact optimum where the problem is
// convex. Under limits that make it non-convex, it proves an optimum by branch
// and bound if that is quick, and otherwise searches with package ampo.
//
// Package marketdata reads the returns from files.
package portfolio
