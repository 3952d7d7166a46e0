package volumes

import (
	"slices"
	"strings"

	"benchdesk/internal/formula"
)

// names lists the total, and then the parts.
func (s *Spec) names() []string {
	names := []string{s.totalName()}
	for _, p := range s.Parts {
		names = append(names, p.Name)
	}
	return names
}

// FollowRename brings the identities into line if an edit of old has renamed one part or the total.
// It then returns what becomes of each key of a result, and otherwise nil.
func (s *Spec) FollowRename(old *Spec) (newKey func(string) string) {
	before, after := old.names(), s.names()
	lost := slices.DeleteFunc(slices.Clone(before), func(name string) bool { return slices.Contains(after, name) })
	gained := slices.DeleteFunc(slices.Clone(after), func(name string) bool { return slices.Contains(before, name) })
	if len(before) != len(after) || len(lost) != 1 || len(gained) != 1 || lost[0] == "" || gained[0] == "" {
		return nil
	}
	from, to := lost[0], gained[0]
	for i, identity := range s.Identities {
		s.Identities[i] = formula.Rename(identity, func(name string) string {
			if name == from {
				return to
			}
			return name
		})
	}
	return func(key string) string { return strings.Replace("/"+key, "/"+from+"/", "/"+to+"/", 1)[1:] }
}
