package smallarea

var (
	CensusDivision  = censusDivision
	CensusDivisions = censusDivisions
)

func (d division) Name() string   { return d.name }
func (d division) States() string { return d.states }
