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

// One deliberate change has no entry, because every recorded project keeps its run of the particle filter. A changing
// correlation WITHOUT a kept run now averages over the step of gamma, where 0.1.0 used indirect inference, whose
// bands were far too narrow and could have no width. So its filtered and smoothed results and its parameters move,
// unless "inference" is "all". TestAveragingCoversWhereIndirectInferenceCollapses holds the right result.
var corrections = []correction{}
