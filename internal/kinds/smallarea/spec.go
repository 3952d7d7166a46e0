package smallarea

import (
	"errors"
	"slices"

	"benchdesk/core/bench/areas"
	"benchdesk/core/series"
	"benchdesk/internal/kind"
	"benchdesk/internal/kind/option"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/project/report"
)

// Survey gives the embedded specification of a survey model its field name.
type Survey = surveymodel.Spec

// Spec benchmarks the models of several areas to their survey total.
type Spec struct {
	// Estimates holds the areas' direct estimates, together with the standard errors, labour forces and
	// auxiliary series that are named after them.
	Estimates []string `json:"estimates,omitempty"`
	// Areas names survey analyses, for areas that have a model of their own.
	Areas   []string        `json:"areas,omitempty"`
	Weights areas.Weighting `json:"weights,omitempty"`
	Total   string          `json:"total,omitempty"`

	Grouping Grouping `json:"grouping,omitempty"`
	Groups   []Group  `json:"groups,omitempty"`
	Splits   []Split  `json:"splits,omitempty"`

	// Survey is the model that the Estimates and the groups share. It names no series of its own.
	Survey

	Events      []report.Event `json:"events,omitempty"`
	CompareFrom series.Period  `json:"compare_from,omitzero"`
	CompareTo   series.Period  `json:"compare_to,omitzero"`
	TablesFrom  series.Period  `json:"tables_from,omitzero"`

	AreaOutliers []Outlier `json:"area_outliers,omitempty"`

	RotatingPanels *bool `json:"rotating_panels,omitempty"`
	// AdjustedAddUp is off unless it is set, because it moves the figures of projects that were saved without it.
	AdjustedAddUp *bool `json:"adjusted_add_up,omitempty"`

	Freeze       freeze        `json:"freeze,omitempty"`
	RevisedUntil series.Period `json:"revised_until,omitzero"`
	LockUntil    series.Period `json:"lock_until,omitzero"`
	Release      string        `json:"release,omitempty"`
}

// Grouping is a rule that puts areas in groups by their names.
type Grouping string

// An area's name may be that of a US state, or start with its group's, as in "Pacific: Alaska".
const (
	noGrouping  Grouping = "none"
	usDivisions Grouping = "us-divisions"
	namePrefix  Grouping = "names"
)

// Group is areas that are modelled and benchmarked as one, and then benchmarked to that.
type Group struct {
	Name string `json:"name,omitempty"`
	// Members are series of direct estimates.
	Members []string `json:"members,omitempty"`
	// Within names the larger group that this one is part of, if any.
	Within string `json:"within,omitempty"`
}

// Split is an area with its own direct estimates, and parts that are benchmarked to it.
type Split struct {
	Area  string   `json:"area,omitempty"`
	Parts []string `json:"parts,omitempty"`
}

const (
	stageSection option.Section = "Stages and own models"
	tableSection option.Section = "Events and tables"
)

var (
	estimatesOption = option.Top.About("estimates", "Areas' estimates",
		"Tick every area's direct estimates, with any standard errors and auxiliary series: NAME_se, NAME_aux.")
	weightsOption = option.Choice(option.Top.About("weights", "Benchmark to",
		"Counts add up; rates are averaged by the labour forces, ticked above as NAME_lf."),
		areas.Sum, []option.Item{
			option.Labelled(areas.Sum, "Sum"),
			option.Labelled(areas.BySize, "Mean by labour force"),
			option.Labelled(areas.ByPrecision, "Mean by precision"),
		})
	groupingOption = option.Choice(option.Top.About("grouping", "Groups",
		"Groups are benchmarked to the total, and then their areas to them."),
		noGrouping, []option.Item{
			option.Labelled(noGrouping, "None, or as under Stages"),
			option.Labelled(usDivisions, "US Census divisions"),
			option.Labelled(namePrefix, "From names, as Group: Area"),
		})

	groupsOption = stageSection.About("groups", "Groups by hand",
		"Each group gets the shared model, and its areas are benchmarked to it.")
	groupNameCell = stageSection.About("name", "Name", "What the group is called.")
	membersCell   = stageSection.About("members", "Areas", "The direct estimates of its areas.")
	withinCell    = stageSection.About("within", "Within", "The name of a larger group that it is part of.")

	splitsOption = stageSection.About("splits", "Split areas",
		"An area's parts, such as a metro area and the balance of the state, are benchmarked to it.")
	wholeCell = stageSection.About("area", "Area", "The direct estimates of the whole area.")
	partsCell = stageSection.About("parts", "Parts", "The direct estimates of its parts.")

	ownModelsOption = stageSection.About("areas", "Own models",
		"Survey models for areas that need their own trend, regressor or autocorrelations.")
	addUpOption = option.Flag(stageSection.About("adjusted_add_up", "Adjusted figures add up",
		"Below the first stage, benchmark the adjusted figures and trends too, and count the precision from above."),
		false)
	panelsOption = option.Flag(stageSection.About("rotating_panels", "Areas are rotating panels",
		"Series named as in NAME_w1, NAME_w2 and NAME_w1_se are the waves of one area."), false)
	totalOption = stageSection.About("total", "Published total",
		"A total to meet in place of the one that the areas' direct estimates give.")

	eventsOption = tableSection.About("events", "Events",
		"Stretches of time to shade on every chart of this analysis.")
	eventNameCell = tableSection.About("name", "Name", "The label on the charts.")
	eventFromCell = tableSection.About("from", "From", "Its first period, as in 2001-03.")
	eventToCell   = tableSection.About("to", "To", "Its last period, as in 2001-11.")

	compareFromOption = tableSection.About("compare_from", "Compare from",
		"The benchmark's effect in this span is set against its effect in the rest.")
	compareToOption  = tableSection.About("compare_to", "Compare to", "The last period of that span.")
	tablesFromOption = tableSection.About("tables_from", "Tables from",
		"The tables of ratios leave out earlier periods, in which the models are still settling.")
)

var fitUntilOption = surveymodel.FitUntilOption

// Options implements kind.Spec.
func (s *Spec) Options(kind.Catalog) []option.Option {
	common := []option.Option{
		option.SeriesList(estimatesOption, &s.Estimates),
		weightsOption.Bind(&s.Weights),
		groupingOption.Bind(&s.Grouping),
	}
	return slices.Concat(common, s.stageOptions(), s.sharedOptions(), s.cycleOptions(), s.tableOptions())
}

// sharedOptions are those of a survey model, without the series that only one area could have.
func (s *Spec) sharedOptions() []option.Option {
	ifShared := func(o option.Option) option.Option {
		return o.When(s.needsSharedModel(), "Every area has a survey model of its own.")
	}
	var options []option.Option
	for _, o := range s.modelOptions() {
		switch o.Key {
		case surveymodel.WavesOption.Key, surveymodel.WaveLagOption.Key, surveymodel.WaveFactorOption.Key,
			surveymodel.AuxiliaryOption.Key, surveymodel.RegressorOption.Key:
		case surveymodel.StartOption.Key, surveymodel.EndOption.Key:
			options = append(options, o)
		case surveymodel.OutliersOption.Key:
			options = append(options, ifShared(o), ifShared(outlierRows(&s.AreaOutliers)))
		default:
			options = append(options, ifShared(o))
		}
	}
	return options
}

// modelOptions offers those of an auxiliary series if the areas have their own.
func (s *Spec) modelOptions() []option.Option {
	options := s.ModelOptions()
	if s.mayHaveAuxiliary() {
		bivariate := s.Survey
		bivariate.Auxiliary = auxiliaryTags[0]
		offerAsIn(options, bivariate.ModelOptions())
	}
	return options
}

// offerAsIn switches options on and off as the same ones of another specification are.
func offerAsIn(options, like []option.Option) {
	for i := range options {
		options[i].Off, options[i].Hidden = like[i].Off, like[i].Hidden
		for k, row := range options[i].Rows {
			offerAsIn(row, like[i].Rows[k])
		}
	}
}

func (s *Spec) needsSharedModel() bool {
	listsSeries := len(s.Estimates)+len(s.Groups)+len(s.Splits) > 0
	return listsSeries || len(s.Areas) == 0 || groupingOption.Of(s.Grouping) != noGrouping
}

// checkShared refuses the keys of a survey model that the areas cannot share.
func (s *Spec) checkShared() error {
	if len(s.Waves) > 0 || s.Auxiliary != "" || s.Regressor != "" ||
		s.OutlierLimit != nil || s.Bootstrap != nil || s.BootstrapSeed != nil {
		return errors.New("waves, auxiliary, regressor, outlier_limit and bootstrap belong to one area: " +
			"tag each area's waves and auxiliary series in estimates, or name a survey analysis in areas")
	}
	if s.Benchmarks != "" {
		return errors.New("annual benchmarks belong to a survey analysis: areas are benchmarked to their total")
	}
	return s.CheckFixed()
}

func (s *Spec) stageOptions() []option.Option {
	inPanels := func(o option.Option) option.Option {
		o.Group = string(stageSection)
		return o.Only(panelsOption.Of(s.RotatingPanels), "The areas are not rotating panels.")
	}
	return []option.Option{
		addUpOption.Bind(&s.AdjustedAddUp),
		option.Rows(groupsOption, &s.Groups, func(g *Group) []option.Option {
			return []option.Option{
				option.Text(groupNameCell, &g.Name, "").Require(),
				option.SeriesList(membersCell, &g.Members),
				option.Text(withinCell, &g.Within, "the total"),
			}
		}),
		option.Rows(splitsOption, &s.Splits, func(split *Split) []option.Option {
			return []option.Option{
				option.Series(wholeCell, &split.Area).Require(),
				option.SeriesList(partsCell, &split.Parts).Require(),
			}
		}),
		option.AnalysisList(ownModelsOption, &s.Areas, surveymodel.Kind.Key),
		option.Series(totalOption, &s.Total),
		panelsOption.Bind(&s.RotatingPanels),
		inPanels(surveymodel.WaveLagOption.Bind(&s.WaveLag)),
		inPanels(surveymodel.WaveFactorOption.Bind(&s.WaveFactor)),
	}
}

func (s *Spec) tableOptions() []option.Option {
	return []option.Option{
		option.Rows(eventsOption, &s.Events, func(e *report.Event) []option.Option {
			return []option.Option{
				option.Text(eventNameCell, &e.Name, ""),
				option.Period(eventFromCell, &e.From, "").Require(),
				option.Period(eventToCell, &e.To, "").Require(),
			}
		}),
		option.Period(compareFromOption, &s.CompareFrom, "first event, or last year"),
		option.Period(compareToOption, &s.CompareTo, "its end"),
		option.Period(tablesFromOption, &s.TablesFrom, "third year"),
	}
}
