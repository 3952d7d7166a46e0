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
	// Estimates holds the areas' direct estimates, together with the standard errors and
	// labour forces that are named after them.
	Estimates []string `json:"estimates,omitempty"`
	// Areas names survey analyses, for areas that have a model of their own.
	Areas   []string        `json:"areas,omitempty"`
	Weights areas.Weighting `json:"weights,omitempty"`
	Total   string          `json:"total,omitempty"`

	Grouping Grouping    `json:"grouping,omitempty"`
	Groups   []AreaGroup `json:"groups,omitempty"`
	Splits   []AreaSplit `json:"splits,omitempty"`

	// Survey is the model that the Estimates and the groups share. It names no series of its own.
	Survey

	Events      []report.Event `json:"events,omitempty"`
	CompareFrom series.Period  `json:"compare_from,omitzero"`
	CompareTo   series.Period  `json:"compare_to,omitzero"`
	TablesFrom  series.Period  `json:"tables_from,omitzero"`
}

// Grouping is a rule that puts areas in groups by their names.
type Grouping string

// An area's name may be that of a US state, or start with its group's, as in "Pacific: Alaska".
const (
	NoGrouping  Grouping = "none"
	USDivisions Grouping = "us-divisions"
	NamePrefix  Grouping = "names"
)

// AreaGroup is areas that are modelled and benchmarked as one, and then benchmarked to that.
type AreaGroup struct {
	Name string `json:"name,omitempty"`
	// Members are series of direct estimates.
	Members []string `json:"members,omitempty"`
	// Within names the larger group that this one is part of, if any.
	Within string `json:"within,omitempty"`
}

// AreaSplit is an area with its own direct estimates, and parts that are benchmarked to it.
type AreaSplit struct {
	Area  string   `json:"area,omitempty"`
	Parts []string `json:"parts,omitempty"`
}

// Options implements kind.Spec.
func (s *Spec) Options(kind.Catalog) []option.Option {
	common := []option.Option{
		option.SeriesList(option.About{
			Key: "estimates", Label: "Areas' estimates",
			Help: "Tick every area's direct estimates, and with them any standard errors, named as in NAME_se.",
		}, &s.Estimates),
		option.Choice(option.About{
			Key: "weights", Label: "Benchmark to", Help: "Counts add up; rates are averaged by the labour forces, ticked above as NAME_lf.",
		}, areas.Sum, []option.Item{
			{Value: string(areas.Sum), Label: "Sum"},
			{Value: string(areas.BySize), Label: "Mean by labour force"},
			{Value: string(areas.ByPrecision), Label: "Mean by precision"},
		}).Bind(

			&s.Weights),

		option.Choice(option.About{
			Key: "grouping", Label: "Groups", Help: "Groups are benchmarked to the total, and then their areas to them.",
		}, NoGrouping, []option.Item{
			{Value: string(NoGrouping), Label: "None, or as under Stages"},
			{Value: string(USDivisions), Label: "US Census divisions"},
			{Value: string(NamePrefix), Label: "From names, as Group: Area"},
		}).Bind(

			&s.Grouping),
	}
	return slices.Concat(common, s.stageOptions(), s.sharedOptions(), s.tableOptions())
}

// sharedOptions are those of a survey model, without the series that only one area could have.
func (s *Spec) sharedOptions() []option.Option {
	shared := len(s.Estimates)+len(s.Groups)+len(s.Splits) > 0 || len(s.Areas) == 0 || s.Grouping != "" && s.Grouping != NoGrouping
	var options []option.Option
	for _, o := range s.ModelOptions() {
		switch o.Key {
		case "waves", "wave_lag", "wave_factor", "auxiliary", "regressor":
		case "start", "end":
			options = append(options, o)
		default:
			options = append(options, o.When(shared, "Every area has a survey model of its own."))
		}
	}
	return options
}

// CheckShared refuses the keys of a survey model that the areas cannot share.
func (s *Spec) CheckShared() error {
	if len(s.Waves) > 0 || s.WaveLag != nil || s.WaveFactor != nil || s.Auxiliary != "" || s.Regressor != "" ||
		s.OutlierLimit != nil || s.Bootstrap != nil || s.BootstrapSeed != nil {
		return errors.New("waves, auxiliary, regressor, outlier_limit and bootstrap belong to one area: set them in a survey analysis, and name that in areas")
	}
	return s.CheckFixed()
}

func (s *Spec) stageOptions() []option.Option {
	about := func(key, label, help string) option.About {
		return option.About{Key: key, Label: label, Help: help, Group: "Stages and own models"}
	}
	return []option.Option{
		option.Rows(about("groups", "Groups by hand", "Each group gets the shared model, and its areas are benchmarked to it."),
			&s.Groups, func(g *AreaGroup) []option.Option {
				return []option.Option{
					option.Text(about("name", "Name", "What the group is called."), &g.Name, "").Require(),
					option.SeriesList(about("members", "Areas", "The direct estimates of its areas."), &g.Members),
					option.Text(about("within", "Within", "The name of a larger group that it is part of."), &g.Within, "the total"),
				}
			}),
		option.Rows(about("splits", "Split areas", "An area's parts, such as a metro area and the balance of the state, are benchmarked to it."),
			&s.Splits, func(p *AreaSplit) []option.Option {
				return []option.Option{
					option.Series(about("area", "Area", "The direct estimates of the whole area."), &p.Area).Require(),
					option.SeriesList(about("parts", "Parts", "The direct estimates of its parts."), &p.Parts).Require(),
				}
			}),
		option.AnalysisList(about("areas", "Own models", "Survey models for areas that need their own outliers, auxiliary series or autocorrelations."),
			&s.Areas, surveymodel.Kind.Key),
		option.Series(about("total", "Published total", "A total to meet in place of the one that the areas' direct estimates give."), &s.Total),
	}
}

func (s *Spec) tableOptions() []option.Option {
	about := func(key, label, help string) option.About {
		return option.About{Key: key, Label: label, Help: help, Group: "Events and tables"}
	}
	return []option.Option{
		option.Rows(about("events", "Events", "Stretches of time to shade on every chart of this analysis."),
			&s.Events, func(e *report.Event) []option.Option {
				return []option.Option{
					option.Text(about("name", "Name", "The label on the charts."), &e.Name, ""),
					option.Period(about("from", "From", "Its first period, as in 2001-03."), &e.From, "").Require(),
					option.Period(about("to", "To", "Its last period, as in 2001-11."), &e.To, "").Require(),
				}
			}),
		option.Period(about("compare_from", "Compare from", "The benchmark's effect in this span is set against its effect in the rest."),
			&s.CompareFrom, "first event, or last year"),
		option.Period(about("compare_to", "Compare to", "The last period of that span."), &s.CompareTo, "its end"),
		option.Period(about("tables_from", "Tables from", "The tables of ratios leave out earlier periods, in which the models are still settling."),
			&s.TablesFrom, "third year"),
	}
}
