package seriesview

import (
	"testing"

	"benchdesk/internal/formula"
)

func TestEveryRecipeWritesASoundFormulaOrAsksForTicks(t *testing.T) {
	names := []string{"a]", "b c", "d"}
	for _, r := range recipes {
		written := 0
		for count := range len(names) + 1 {
			in := ingredients{names: names[:count], number: "4", frequency: "annual", how: "sum"}
			text, _, err := r.write(in)
			if err != nil {
				continue
			}
			written++
			if _, err := formula.Parse(text); err != nil || len(formula.Names(text)) != count {
				t.Errorf("%s of %d writes %s: %v", r.label, count, text, err)
			}
		}
		if written == 0 {
			t.Errorf("%s writes nothing", r.label)
		}
	}
}
