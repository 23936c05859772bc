package fit

import (
	"fmt"
	"strings"
)

// peaks writes a sum of n terms, with the number of each in place of #.
func peaks(term string, n int) string {
	var terms []string
	for i := range n {
		terms = append(terms, strings.ReplaceAll(term, "#", fmt.Sprint(i+1)))
	}
	return strings.Join(terms, " + ")
}

const gaussian = "a#*exp(-(x - m#)^2/(2*s#^2))"

var experiments = []experiment{
	{"ringing in microseconds", "a*exp(-x/tau)*sin(2*pi*f*x + p) + c", "a=0.02 tau=8e-6 f=1.3e6 p=0.7 c=0.001", evenly(0, 30e-6, 600), nil, 0.1},
	{"narrow peak far from zero", "a*exp(-(x - m)^2/(2*s^2)) + c", "a=40 m=656281.3 s=0.4 c=100", evenly(656000, 656500, 900), nil, 0.2},
	{"dose response in nanomolar", "bottom + (top - bottom)/(1 + (ec50/x)^n)", "bottom=5 top=98 ec50=3e-9 n=1.4", byDecades(1e-12, 1e-5, 22), nil, 0.05},
	{"dose response with a blank", "top*x^n/(k^n + x^n)", "top=2e4 k=4e-8 n=2.2", append(byDecades(1e-10, 1e-5, 11), 0), nil, 0.05},
	{"dose response in logarithms", "b + (t - b)/(1 + 10^((l - x)*h))", "b=1 t=90 l=-7.2 h=-0.9", evenly(-10, -4, 13), nil, 0.05},
	{"five-parameter logistic", "d + (a - d)/(1 + (x/c)^b)^g", "a=0.05 d=3 c=120 b=1.5 g=0.5", byDecades(0.5, 5e4, 30), nil, 0.01},
	{"Hill with a raw constant", "v*x^n/(k + x^n)", "v=3 k=1e-20 n=2.5", byDecades(1e-10, 1e-6, 25), nil, 0.03},
	{"Michaelis–Menten", "v*x/(k + x)", "v=3e-12 k=4e-6", byDecades(1e-7, 1e-4, 10), nil, 0.05},
	{"substrate inhibition", "v*x/(k + x + x^2/ki)", "v=120 k=3e-5 ki=2e-3", byDecades(1e-6, 1e-2, 16), nil, 0.03},
	{"tight binding", "f*((x + p + k) - sqrt((x + p + k)^2 - 4*x*p))/(2*p)", "f=100 p=5e-8 k=4e-9", evenly(0, 3e-7, 25), nil, 0.01},
	{"two binding sites", "a*x/(k + x) + b*x/(l + x) + c*x", "a=10 k=1e-9 b=25 l=3e-7 c=1e6", byDecades(1e-11, 1e-5, 36), nil, 0.01},
	{"competitive inhibition", "v*x/(k*(1 + z/ki) + x)", "v=7 k=2e-4 ki=3e-8", scattered(0, 2e-3, 40), scattered(0, 2e-7, 40), 0.03},
	{"Arrhenius", "a*exp(-ea/(8.314*x))", "a=1e13 ea=1.2e5", evenly(500, 620, 12), nil, 0.01},
	{"modified Arrhenius", "a*x^n*exp(-ea/(1.38e-23*x))", "a=1e-15 n=1.5 ea=4e-20", evenly(250, 2500, 40), nil, 0.002},
	{"Vogel–Fulcher", "a + b/(x - t0)", "a=-3 b=900 t0=185", evenly(220, 400, 25), nil, 0.01},
	{"power law", "a*x^b + c", "a=3e-9 b=2.7 c=40", byDecades(100, 1e5, 30), nil, 0.01},
	{"critical exponent", "a*(tc - x)^b", "a=2 tc=631.4 b=0.36", evenly(550, 631, 50), nil, 0.01},
	{"Planck", "a/x^5/(exp(0.014388/(x*t)) - 1)", "a=1e-16 t=5800", evenly(2e-7, 3e-6, 100), nil, 0.02},
	{"diode", "0.02585*n*log(1 + x/s) + x*r", "n=1.6 s=1e-14 r=25", byDecades(1e-10, 1e-2, 17), nil, 0.001},
	{"diode current", "s*(exp(x/(n*0.02585)) - 1)", "s=1e-12 n=1.8", evenly(0, 0.8, 40), nil, 0.001},
	{"growth by years", "a*exp(b*x) + c", "a=1e-60 b=0.075 c=2e4", evenly(1950, 2020, 71), nil, 0.02},
	{"compound growth", "a*b^x", "a=100 b=1.0003", evenly(0, 9000, 60), nil, 0.02},
	{"logistic in timestamps", "l/(1 + exp(-k*(x - x0))) + c", "l=5e3 k=2e-4 x0=1700040000 c=20", evenly(1.7e9, 1.7e9+1e5, 200), nil, 0.05},
	{"logit in timestamps", "l/(1 + exp(a + b*x))", "l=5 a=340008 b=-2e-4", evenly(1.7e9, 1.7e9+1e5, 200), nil, 0.05},
	{"tide in timestamps", "a*sin(2*pi*x/period + p) + c + d*x", "a=1.2 period=44712 p=1 c=-1697 d=1e-6", evenly(1.7e9, 1.7e9+2e6, 800), nil, 0.3},
	{"hum in timestamps", "a*cos(w*(x - t0))", "a=3 w=314.2 t0=1700000000.004", evenly(1.7e9, 1.7e9+1, 700), nil, 0.3},
	{"cooling in timestamps", "a*exp(-(x - t0)/tau) + c", "a=60 t0=1.7e9 tau=900 c=21", evenly(1.7e9, 1.7e9+4000, 100), nil, 0.02},
	{"Gompertz", "a*exp(-b*exp(-c*x))", "a=1e9 b=14 c=3e-4", evenly(0, 3e4, 40), nil, 0.02},
	{"Zwietering", "a*exp(-exp(mu*2.718/a*(lag - x) + 1))", "a=9 mu=0.004 lag=1500", evenly(0, 7000, 40), nil, 0.02},
	{"Weibull", "1 - exp(-(x/l)^k)", "l=3e7 k=4", evenly(0, 6e7, 30), nil, 0.03},
	{"stretched exponential", "a*exp(-(x/tau)^b) + c", "a=1e-12 tau=3e-9 b=0.6 c=1e-13", byDecades(1e-11, 1e-7, 80), nil, 0.02},
	{"three lifetimes", peaks("a#*exp(-x/t#)", 3) + " + c", "a1=5e3 t1=3e-10 a2=2e3 t2=2e-9 a3=500 t3=1.2e-8 c=10", evenly(0, 5e-8, 900), nil, 0.005},
	{"oral dose", "d*ka/(ka - ke)*(exp(-ke*x) - exp(-ka*x))", "d=12 ka=4e-4 ke=3e-5", byDecades(300, 1e5, 14), nil, 0.03},
	{"diffusion", "g/(1 + x/td)/sqrt(1 + x/(25*td))*(1 + f*exp(-x/tt)) + c", "g=0.1 td=2e-4 f=0.25 tt=3e-6 c=1", byDecades(1e-7, 1, 150), nil, 0.01},
	{"error function", "a*erfc((x - m)/w) + c", "a=4e18 m=3.1e-7 w=2e-8 c=1e17", evenly(0, 1e-6, 120), nil, 0.05},
	{"two steps", "a*tanh((x - m)/w) + b*tanh((x - n)/v) + c", "a=1 m=310 w=2 b=-0.4 n=355 v=5 c=3", evenly(280, 400, 200), nil, 0.05},
	{"resonance", "a/sqrt((w0^2 - x^2)^2 + (g*x)^2)", "a=1e12 w0=2.05e5 g=900", evenly(1.5e5, 2.5e5, 400), nil, 0.05},
	{"Lorentzian dip", "c - a*gamma^2/((x - m)^2 + gamma^2)", "c=1 a=0.03 gamma=4e5 m=2.8712e9", evenly(2.8e9, 2.95e9, 750), nil, 0.3},
	{"Fano", "a*(q*g + x - m)^2/(g^2 + (x - m)^2) + c", "a=2 q=-1.7 g=0.02 m=60.15 c=1", evenly(59, 61, 300), nil, 0.05},
	{"pseudo-Voigt", "a*(h/(1 + ((x - m)/w)^2) + (1 - h)*exp(-0.693*((x - m)/w)^2)) + b + c*x", "a=900 h=0.4 m=28.44 w=0.05 b=50 c=1", evenly(26, 31, 500), nil, 0.05},
	{"tailing peak", "a*exp(l/2*(2*m + l*s^2 - 2*x))*erfc((m + l*s^2 - x)/(1.4142*s))", "a=50 l=0.2 m=420 s=3", evenly(380, 500, 240), nil, 0.03},
	{"log-normal", "a/(x*s)*exp(-(log(x) - m)^2/(2*s^2))", "a=1 m=-15 s=0.4", byDecades(1e-8, 1e-5, 60), nil, 0.05},
	{"gamma variate", "a*x^k*exp(-x/b)", "a=1e-9 k=3.5 b=400", evenly(0, 8000, 80), nil, 0.05},
	{"three peaks on a slope", peaks(gaussian, 3) + " + b + c*x", "a1=10 m1=1510 s1=6 a2=6 m2=1528 s2=9 a3=1.5 m3=1650 s3=3 b=4 c=-0.001", evenly(1400, 1800, 400), nil, 0.05},
	{
		"six peaks", peaks(gaussian, 6) + " + c",
		"a1=10 m1=120 s1=4 a2=3 m2=133 s2=5 a3=7 m3=300 s3=25 a4=2 m4=310 s4=2 a5=1 m5=480 s5=3 a6=5 m6=560 s6=10 c=1", evenly(0, 700, 700), nil, 0.03,
	},
	{
		"four Lorentzians", peaks("a#/(1 + ((x - m#)/w#)^2)", 4),
		"a1=1 m1=7.21 w1=0.004 a2=3 m2=7.235 w2=0.004 a3=3 m3=7.26 w3=0.004 a4=1 m4=7.285 w4=0.004", evenly(7, 7.5, 950), nil, 0.05,
	},
	{"peak on two decays", "a*exp(-b*x) + c*exp(-d*x) + h*exp(-k*(x - m)^2)", "a=100 b=0.02 c=20 d=0.002 h=4 k=0.01 m=662", evenly(0, 1000, 500), nil, 0.02},
	{"three tones", peaks("a#*sin(w#*x + p#)", 3), "a1=1 w1=2765 p1=1 a2=0.6 w2=2800 p2=-2 a3=0.1 w3=9000 p3=0.3", evenly(0, 0.25, 1000), nil, 0.1},
	{"variable star", "c + a*sin(2*pi*x/t + p) + b*sin(4*pi*x/t + q)", "c=15 a=0.4 t=0.5671 p=1 b=0.2 q=2", scattered(58000, 58400, 120), nil, 0.1},
	{"Rabi", "a*sin(w*x)^2*exp(-x/t) + c", "a=0.3 w=4e7 t=2e-6 c=0.7", evenly(0, 3e-6, 300), nil, 0.2},
	{"fringes", "i*(1 + v*cos(d/x + p))", "i=100 v=0.3 d=2.1e-4 p=1", evenly(4e-7, 8e-7, 600), nil, 0.1},
	{"chirp", "a*sin(w*x + k*x^2 + p)", "a=1 w=30 k=6 p=0.5", evenly(0, 5, 500), nil, 0.1},
	{"beats", "a*cos(w*x + p)*cos(v*x + q)", "a=2 w=90 p=1 v=4 q=0.4", evenly(0, 6, 600), nil, 0.1},
	{"single slit", "a*(sin(b*(x - m))/(b*(x - m)))^2 + c", "a=5 b=900 m=0.01234 c=0.1", evenly(0, 0.03, 200), nil, 0.03},
	{"ringing down twice", peaks("a#*exp(-g#*x)*cos(w#*x + p#)", 2), "a1=1 g1=300 w1=2e4 p1=0 a2=0.5 g2=1500 w2=3.3e4 p2=1", evenly(0, 0.01, 500), nil, 0.05},
	{"broken line", "x < k ? a + b*x : a + b*k + c*(x - k)", "k=1987 a=-20 b=0.01 c=0.05", evenly(1900, 2020, 121), nil, 0.1},
	{"hinge", "c + a*max(0, x - k)^p", "c=1 a=3e6 k=0.0123 p=1.5", evenly(0, 0.02, 100), nil, 0.02},
	{"box", "c + (x > from && x < to ? h : 0)", "c=1 h=-0.01 from=5003.2 to=5003.9", evenly(5000, 5010, 400), nil, 0.3},
	{"delayed rise", "x < d ? c : c + k*(1 - exp(-(x - d)/tau))", "d=130 c=20 k=35 tau=60", evenly(0, 600, 150), nil, 0.03},
	{"broken power law", "x < k ? a*(x/k)^p : a*(x/k)^q", "a=1e-11 k=3e4 p=0.5 q=-1.2", byDecades(100, 1e6, 60), nil, 0.03},
	{"spot", "a*exp(-((x - x0)^2/(2*sx^2) + (z - z0)^2/(2*sz^2))) + c", "a=200 x0=1030 sx=4 z0=0.3 sz=0.05 c=10", scattered(1000, 1100, 900), scattered(0, 1, 900), 0.1},
	{"Cobb–Douglas", "a*x^p*z^q", "a=1.3 p=0.3 q=0.65", scattered(1e9, 1e12, 50), scattered(1e3, 1e6, 50), 0.02},
	{"scaling law", "e + a/x^p + b/z^q", "e=1.7 a=400 p=0.34 b=410 q=0.28", byDecades(1e7, 1e10, 80), scattered(1e9, 3e11, 80), 0.01},
	{"plane wave", "a*sin(k*x + l*z + p)", "a=1 k=0.02 l=-900 p=1", scattered(0, 1000, 400), scattered(0, 0.03, 400), 0.1},
	{"rational", "(a + b*x + c*x^2)/(1 + d*x + f*x^2)", "a=1 b=3e6 c=1e12 d=-1.8e6 f=1e12", evenly(0, 5e-6, 80), nil, 0.01},
	{"Morse", "d*(1 - exp(-a*(x - r)))^2 + c", "d=7e-19 a=1.9e10 r=7.4e-11 c=-7e-19", evenly(4e-11, 4e-10, 40), nil, 0.01},
	{"Lennard-Jones", "4*eps*((s/x)^12 - (s/x)^6)", "eps=1.65e-21 s=3.4e-10", evenly(3.2e-10, 9e-10, 40), nil, 0.02},
	{"Birch–Murnaghan", "e0 + 9*v*b/16*(((v/x)^(2/3) - 1)^3*bp + ((v/x)^(2/3) - 1)^2*(6 - 4*(v/x)^(2/3)))", "e0=-5400.2 v=40 b=0.6 bp=4.3", evenly(32, 48, 15), nil, 0.002},
	{"Sellmeier", "sqrt(1 + a*x^2/(x^2 - b) + c*x^2/(x^2 - d))", "a=1.27 b=8.5e-15 c=1 d=1e-10", evenly(3e-7, 2.3e-6, 40), nil, 0.001},
	{"Carreau", "log(ei + (e0 - ei)*(1 + (l*x)^2)^((n - 1)/2))", "ei=0.0035 e0=0.056 l=3.3 n=0.36", byDecades(1e-3, 1e4, 40), nil, 0.01},
	{"catenary", "a*cosh((x - m)/a) + c", "a=80 m=4120 c=-60", evenly(4000, 4200, 30), nil, 0.01},
	{"long noisy decay", "a*exp(-x/s) + b*exp(-x/t) + c", "a=1 s=0.01 b=1 t=0.04 c=0.2", evenly(0, 0.2, 30_000), nil, 0.5},
	{"long record with a spike", "a*exp(-((x - m)/s)^2) + b + c*x", "a=8 m=31234.5 s=2.5 b=3 c=1e-5", evenly(0, 5e4, 30_000), nil, 0.5},
	{"long record of two tones", peaks("a#*sin(w#*x + p#)", 2) + " + c", "a1=1 w1=1.9 p1=1 a2=0.2 w2=0.031 p2=2 c=5", evenly(0, 29_999, 30_000), nil, 1},
	{"long record with a step", "x < k ? a : b", "k=7777.7 a=1 b=1.5", evenly(0, 2e4, 20_000), nil, 1},
	{"long ringing", "a*exp(-x/tau)*cos(w*x + p) + c", "a=1 tau=2e-5 w=6e6 p=1 c=0", evenly(0, 1e-3, 20_000), nil, 0.5},
}
