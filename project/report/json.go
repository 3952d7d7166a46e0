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
}

type jsonEstimate struct {
	Name     string   `json:"name"`
	Estimate *float64 `json:"estimate"`
	StdError *float64 `json:"std_error"`
	PValue   *float64 `json:"p_value,omitempty"`
}

// WriteJSON writes the reports at full precision, one to a line. A number that does not exist is null.
func WriteJSON(w io.Writer, reports []*Report) error {
	reports, err := Complete(context.Background(), reports)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w) // It keeps the first error for Flush.
	_, _ = out.WriteString("{\"analyses\": [\n")
	for i, r := range reports {
		line, err := json.Marshal(r.forJSON())
		if err != nil {
			return err
		}
		if i > 0 {
			_, _ = out.WriteString(",\n")
		}
		_, _ = out.Write(line)
	}
	_, _ = out.WriteString("\n]}\n")
	return out.Flush()
}

func (r *Report) forJSON() jsonReport {
	j := jsonReport{
		Name: r.Name, Kind: r.Kind, Status: r.Status(), Verdict: r.Verdict, Messages: []string{},
		Figures: map[string]*float64{}, Series: map[string]series.Series{},
		Parameters: estimatesForJSON(r.Parameters), Coefficients: estimatesForJSON(r.Coefficients),
	}
	for _, m := range r.Messages {
		j.Messages = append(j.Messages, m.Text)
	}
	for _, f := range r.Figures {
		j.Figures[f.Key] = finite(f.Value)
	}
	for _, s := range r.Series {
		j.Series[s.Key] = s.Series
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
