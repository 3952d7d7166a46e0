package project

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Acceptance says that a warning has been looked into, and why the result may be used all the same.
// It holds wherever that warning arises from the same figures, so it names no series and no analysis.
type Acceptance struct {
	// Warning is the ID of a report.Message.
	Warning string `json:"warning"`
	Comment string `json:"comment"`
}

func (a Acceptance) check() error {
	switch {
	case strings.TrimSpace(a.Warning) == "":
		return errors.New(`the key "warning" is missing`)
	case strings.TrimSpace(a.Comment) == "":
		return errors.New("a comment is needed, to say why the warning is accepted")
	}
	return nil
}

func (p *Project) checkAccepted() error {
	for i, a := range p.Accepted {
		if err := a.check(); err != nil {
			return fmt.Errorf("accepted warning %d: %w", i+1, err)
		}
	}
	return nil
}

// Accept accepts the warning with this ID, or changes the comment on it.
func (p *Project) Accept(id, comment string) (*Project, error) {
	a := Acceptance{Warning: id, Comment: strings.TrimSpace(comment)}
	if err := a.check(); err != nil {
		return nil, err
	}
	next := p.Withdraw(id)
	next.Accepted = append(next.Accepted, a)
	return next, nil
}

// Withdraw lets the warning with this ID count again.
func (p *Project) Withdraw(id string) *Project {
	next := p.Clone()
	next.Accepted = slices.DeleteFunc(slices.Clone(p.Accepted), func(a Acceptance) bool { return a.Warning == id })
	return next
}
