package report

import (
	"bufio"
	"context"
	"encoding/json"
	"io"
	"math"

	"benchdesk/core/series"
)

type jsonReport struct {
	Name         string                   `json:"name"`
	Kind         string                   `json:"kind"`
	Status       Status                   `json:"status"`
	Verdict      string                   `json:"verdict,omitempty"`
	Messages     []string                 `json:"messages"`
	Figures      map[string]*float64      `json:"figures"`
	Parameters   []jsonEstimate           `json:"parameters"`
	Coefficients []jsonEstimate           `json:"coefficients"`
	Series       map[string]series.Series `json:"series"`
	// Provisional gives the marks of the main results that have any.
	Provisional map[string]Marks `json:"provisional,omitempty"`
	// Warnings repeats the messages that can be accepted, with their IDs.
	Warnings []jsonWarning `json:"warnings,omitempty"`
}

type jsonWarning struct {
	ID       string `json:"id"`
	Text     string `json:"text"`
	Accepted string `json:"accepted,omitempty"`
}

type jsonEstimate struct {
	Name     string   `json:"name"`
	Estimate *float64 `json:"estimate"`
	StdError *float64 `json:"std_error"`
	PValue   *float64 `json:"p_value,omitempty"`
}

// jsonDerived has the form of a series in a project. Its status and messages are given if it has had a warning.
type jsonDerived struct {
	Name        string        `json:"name"`
	Description string        `json:"description,omitempty"`
	Status      Status        `json:"status,omitempty"`
	Messages    []string      `json:"messages,omitempty"`
	Warnings    []jsonWarning `json:"warnings,omitempty"`
	Provisional Marks         `json:"provisional,omitempty"`
	Start       series.Period `json:"start,omitzero"`
	Values      series.Values `json:"values"`
}

// WriteJSON writes the reports at full precision, one to a line: the analyses, and then any derived series.
// A number that does not exist is null.
func WriteJSON(w io.Writer, reports []*Report) error {
	reports, err := Complete(context.Background(), reports)
	if err != nil {
		return err
	}
	var analyses, derived []*Report
	for _, r := range reports {
		if r.Kind == FormulaKind {
			derived = append(derived, r)
		} else {
			analyses = append(analyses, r)
		}
	}
	out := bufio.NewWriter(w) // It keeps the first error for Flush.
	err = writeList(out, `{"analyses"`, analyses, (*Report).forJSON)
	if err == nil && derived != nil {
		err = writeList(out, `, "series"`, derived, (*Report).derivedForJSON)
	}
	if err != nil {
		return err
	}
	_, _ = out.WriteString("}\n")
	return out.Flush()
}

func writeList[T jsonReport | jsonDerived](out *bufio.Writer, key string, list []*Report, form func(*Report) T) error {
	_, _ = out.WriteString(key + ": [\n")
	for i, r := range list {
		line, err := json.Marshal(form(r))
		if err != nil {
			return err
		}
		if i > 0 {
			_, _ = out.WriteString(",\n")
		}
		_, _ = out.Write(line)
	}
	_, _ = out.WriteString("\n]")
	return nil
}

func (r *Report) derivedForJSON() jsonDerived {
	j := jsonDerived{Name: r.Name, Description: r.Description}
	if whole := r.forJSON(); whole.Status != OK || whole.Warnings != nil {
		j.Status, j.Messages, j.Warnings = whole.Status, whole.Messages, whole.Warnings
	}
	for _, s := range r.Series {
		j.Provisional, j.Start, j.Values = s.Marks, s.Start, s.Values
	}
	return j
}

func (r *Report) forJSON() jsonReport {
	j := jsonReport{
		Name: r.Name, Kind: r.Kind, Status: r.Status(), Verdict: r.Verdict, Messages: []string{},
		Figures: map[string]*float64{}, Series: map[string]series.Series{}, Provisional: map[string]Marks{},
		Parameters: estimatesForJSON(r.Parameters), Coefficients: estimatesForJSON(r.Coefficients),
	}
	for _, m := range r.Messages {
		j.Messages = append(j.Messages, m.Commented())
		if m.ID != "" {
			j.Warnings = append(j.Warnings, jsonWarning{m.ID, m.Text, m.Accepted})
		}
	}
	for _, f := range r.Figures {
		j.Figures[f.Key] = finite(f.Value)
	}
	for _, s := range r.Series {
		j.Series[s.Key] = s.Series
		if s.Publish && s.Marks != nil {
			j.Provisional[s.Key] = s.Marks
		}
	}
	return j
}

func estimatesForJSON(estimates []Estimate) []jsonEstimate {
	list := make([]jsonEstimate, len(estimates))
	for i, e := range estimates {
		list[i] = jsonEstimate{e.Name, finite(e.Value), finite(e.StdError), finite(e.PValue)}
	}
	return list
}

func finite(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}
