package released

// A correction excuses recorded numbers that were wrong. It is the only way to let a figure move,
// and fails its test once it excuses nothing.
type correction struct {
	// project is the file's path in testdata, without its extension: "0.1.0/examples/payrolls".
	project string
	// numbers is a regular expression for whole names, as a failing test prints them: `Trends/series/rho_.*`.
	numbers string
	// reason says what was wrong, and which test holds the right value.
	reason string
}

var corrections = []correction{}
