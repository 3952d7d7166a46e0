// Package kinds is the only list of the kinds of analysis. Each has a folder of its own beneath it.
package kinds

import (
	"fmt"
	"strings"

	"benchdesk/internal/kind"
	"benchdesk/internal/kinds/correlation"
	"benchdesk/internal/kinds/derived"
	"benchdesk/internal/kinds/disaggregation"
	"benchdesk/internal/kinds/polls"
	"benchdesk/internal/kinds/rate"
	"benchdesk/internal/kinds/reconciliation"
	"benchdesk/internal/kinds/seasonal"
	"benchdesk/internal/kinds/smallarea"
	"benchdesk/internal/kinds/surveymodel"
	"benchdesk/internal/kinds/table"
	"benchdesk/internal/kinds/volumes"
)

// All lists the kinds in the order of the menu.
var All = []kind.Kind{
	disaggregation.Kind,
	seasonal.Kind,
	reconciliation.Kind,
	volumes.Kind,
	table.Kind,
	surveymodel.Kind,
	smallarea.Kind,
	rate.Kind,
	correlation.Kind,
	polls.Kind,
}

// Find returns the kind with this key.
func Find(key string) (kind.Kind, error) {
	if key == derived.Kind.Key {
		return derived.Kind, nil
	}
	for _, k := range All {
		if k.Key == key {
			return k, nil
		}
	}
	var known []string
	for _, k := range All {
		known = append(known, k.Key)
	}
	return kind.Kind{}, fmt.Errorf("the kind %q is not one of %s", key, strings.Join(known, ", "))
}

// Formula is the specification by which a derived series runs, and is held in a release.
func Formula(expression string) kind.Spec { return &derived.Spec{Expression: expression} }

// IsTable reports whether the kind with this key is the table for publication, which has exports of its own.
func IsTable(key string) bool { return key == table.Kind.Key }

// Of returns the kind of a specification. Every specification has one, since only a kind can make it.
func Of(s kind.Spec) kind.Kind {
	k, _ := Find(s.Kind())
	return k
}
