package ui

import (
	"os"
	"testing"
)

func TestATwoWayTableIsPastedAndKeptFromGoingNegative(t *testing.T) {
	u := newUser(t)
	text, err := os.ReadFile("../internal/kinds/reconciliation/testdata/raking-negative.benchdesk")
	if err != nil {
		t.Fatal(err)
	}
	u.write("table.benchdesk", string(text))
	u.w.openFiles([]string{u.path("table.benchdesk")})
	u.menu("Analysis", "Reconcile from a sheet…")
	u.w.app.Clipboard().SetContent("\tOne\tTwo\tAll\nA\ta1\ta2\t\nB\tb1\tb2\t\nAll\tc1\tc2\t\n")
	u.click("Paste cells")
	u.sees("Identities: 4.")
	u.click("Reconcile")
	u.sees("Values have turned negative")
	u.click("Allow no negative values")
	u.click("1 more")
	u.sees("These bounds bind: a1 >= 0 in 2020.")
}
