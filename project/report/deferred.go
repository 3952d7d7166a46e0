package report

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"benchdesk/internal/parallel"
)

// Deferred is results that cost more than their analysis does, such as bands that allow for estimated parameters.
// They are computed when first asked for, and then kept. Releases do not hold them.
type Deferred struct {
	// Keys are those of the results that Build gives.
	Keys  []string
	Build func(ctx context.Context) ([]Series, error)

	mutex sync.Mutex
	built []Series
}

// Series builds the results once. It is safe for concurrent use, and turns a panic into an error.
func (d *Deferred) Series(ctx context.Context) ([]Series, error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.built != nil {
		return d.built, nil
	}
	err := parallel.For(ctx, 1, func(int) error {
		list, err := d.Build(ctx)
		if err == nil {
			d.built = list
		}
		return err
	})
	return d.built, err
}

// Complete returns the reports with their deferred results computed, on every core, and listed under Series.
// A report says so if some could not be: the only error is that of a cancelled context.
func Complete(ctx context.Context, reports []*Report) ([]*Report, error) {
	complete := make([]*Report, len(reports))
	err := parallel.For(ctx, len(reports), func(i int) error {
		complete[i] = reports[i].complete(ctx)
		return nil
	})
	return complete, err
}

func (r *Report) complete(ctx context.Context) *Report {
	if r.Deferred == nil {
		return r
	}
	whole := *r
	whole.Deferred = nil
	whole.Series, whole.Messages = slices.Clip(r.Series), slices.Clip(r.Messages)
	for _, d := range r.Deferred {
		list, err := d.Series(ctx)
		if err != nil {
			whole.Add(Message{Level: Warning, Text: fmt.Sprintf("Some results could not be computed: %v.", err)})
		}
		whole.Series = append(whole.Series, list...)
	}
	return &whole
}

// Find returns the result with this key, and computes it if it is deferred.
func (r *Report) Find(ctx context.Context, key string) (Series, error) {
	list := r.Series
	for _, d := range r.Deferred {
		if slices.Contains(d.Keys, key) {
			built, err := d.Series(ctx)
			if err != nil {
				return Series{}, err
			}
			list = built
		}
	}
	if i := slices.IndexFunc(list, func(s Series) bool { return s.Key == key }); i >= 0 {
		return list[i], nil
	}
	return Series{}, fmt.Errorf("the analysis %q has no result %q", r.Name, key)
}
