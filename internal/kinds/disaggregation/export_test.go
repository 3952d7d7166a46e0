package disaggregation

var (
	FixedAt = fixedAt
	Presets = presets
)
