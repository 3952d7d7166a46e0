package main

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"benchdesk/core/diagnostics"
	"benchdesk/core/series"
	"benchdesk/internal/kind/arith"
	"benchdesk/internal/kind/views"
	"benchdesk/internal/stats/adjust"
	"benchdesk/project/sheet"
)

// comparison is one real series, adjusted by default.
type comparison struct {
	name string
	*adjust.Result
	// gap and peerGap are root mean square gaps in growth to TRAMO-SEATS: ours and X-13's. size is that of its growth.
	gap, peerGap, size float64
}

func compare(ctx context.Context, folder string) (list []comparison, err error) {
	for _, file := range []string{"monthly.csv", "quarterly.csv"} {
		book, err := sheet.Open(filepath.Join(folder, "accounts", "seasonal", file), sheet.Options{})
		if err != nil {
			return nil, err
		}
		read, err := book.Read(sheet.Options{})
		if err != nil {
			return nil, err
		}
		// Each raw series is followed by its adjustments by TRAMO-SEATS and by X-13.
		for three := range slices.Chunk(read.Series, 3) {
			r, err := adjust.Adjust(ctx, adjust.Problem{Series: three[0].Trim(), FindOutliers: true})
			if err != nil {
				return nil, fmt.Errorf("%s: %w", three[0].Name, err)
			}
			seats := three[1].Growth(1)
			list = append(list, comparison{
				name: three[0].Name, Result: r, size: rootMeanSquare(seats),
				gap:     rootMeanSquare(arith.Minus(r.Adjusted.Growth(1), seats)),
				peerGap: rootMeanSquare(arith.Minus(three[2].Growth(1), seats)),
			})
		}
	}
	return list, nil
}

func rootMeanSquare(s series.Series) float64 {
	values, sum := arith.Present(s.Values), 0.0
	for _, x := range values {
		sum += x * x
	}
	return math.Sqrt(sum / float64(len(values)))
}

func medians(list []comparison) (gap, peerGap float64) {
	median := func(of func(comparison) float64) float64 {
		var x []float64
		for _, c := range list {
			x = append(x, of(c))
		}
		slices.Sort(x)
		return (x[len(x)/2] + x[(len(x)-1)/2]) / 2
	}
	return median(func(c comparison) float64 { return c.gap }), median(func(c comparison) float64 { return c.peerGap })
}

func (c comparison) model() string {
	chosen := c.Chosen
	parts := []string{string(chosen.Transform)}
	for _, effect := range []struct {
		name    string
		present bool
	}{
		{string(chosen.Days), chosen.Days != adjust.NoDays}, {"leap year", *chosen.LeapYear},
		{"Easter", *chosen.EasterDays > 0}, {"not seasonal", !*chosen.Seasonal},
	} {
		if effect.present {
			parts = append(parts, effect.name)
		}
	}
	return strings.Join(parts, ", ")
}

func printAgreement(ctx context.Context, folder string) error {
	list, err := compare(ctx, folder)
	if err != nil {
		return err
	}
	fmt.Println("| Series | Size of growth | Our gap | X-13's gap | Model | Outliers | Θ | Ljung-Box p |")
	fmt.Println("|---|--:|--:|--:|---|--:|--:|--:|")
	for _, c := range list {
		residuals, freq := arith.Present(c.Residuals.Values), c.Adjusted.Freq()
		fit := diagnostics.LjungBox(residuals, views.TestedLags(freq, len(residuals)), 2)
		fmt.Printf("| %s, %v | %.2f | %.2f | %.2f | %s | %d | %.2f | %.3f |\n", c.name, freq,
			c.size, c.gap, c.peerGap, c.model(), len(c.Chosen.Outliers), c.Model.SeasonalTheta, fit.PValue)
	}
	gap, peerGap := medians(list)
	fmt.Printf("| **Median** | | **%.2f** | **%.2f** | | | | |\n\n", gap, peerGap)
	return nil
}
