package kind

import "benchdesk/core/series"

// Roles guides the check of an analysis's inputs for slips and shocks. With none given, each input is judged
// against its own history, from its first figure to its last.
type Roles struct {
	// Exempt names the inputs that have no such history: standard errors, sample sizes, weights, polls, dummies.
	Exempt []string
	// Cumulated names the inputs that are taken as year-to-date figures, and Discontinued those that need not go on.
	Cumulated, Discontinued []string
	// Totals names an input that is spread over shorter periods, and Indicator one that moves with it.
	// A total is then judged with the indicator's help, and is not expected to be as recent.
	Totals, Indicator string
	// Used limits the check to the periods that the analysis reads. Either end may be zero.
	Used series.Span
	// Treated are the periods, of any frequency, that the analysis already treats as outliers or shocks.
	// For a level shift, give its first period. A figure that is out by a power of ten is reported even there.
	Treated []series.Span
	// TreatedIn is Treated for single inputs, by their names.
	TreatedIn map[string][]series.Span
	// WarnsOfSlips is set by a kind that warns of doubtful figures itself. While one seems to be out by a power of ten,
	// the kind's warning that names its series and period is withheld, so that the slip gets one.
	WarnsOfSlips bool
	// Shocks are treated like them, but nobody has vouched for them, so any slip there is still reported.
	Shocks []series.Span
}
