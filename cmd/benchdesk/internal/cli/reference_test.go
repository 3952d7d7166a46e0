package cli

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"benchdesk/internal/dev/keytable"
	"benchdesk/internal/kinds"

	"github.com/spf13/pflag"
)

var renewDocs = flag.Bool("renew-docs", false, "write the reference's tables of keys and flags again")

const referenceFolder = "../../../../docs/reference"

func TestReferenceTablesOfKeys(t *testing.T) {
	pages := map[string]string{}
	for _, k := range kinds.All {
		page, err := keytable.Page(k)
		if err != nil {
			t.Fatal(err)
		}
		pages[k.Key+".md"] = page
	}
	compareFolder(t, filepath.Join(referenceFolder, "keys"), pages)
}

func TestReferenceTablesOfFlags(t *testing.T) {
	pages := map[string]string{}
	for _, c := range append([]command{windowCommand}, commands...) {
		flags := pflag.NewFlagSet(c.name, pflag.ContinueOnError)
		flags.SortFlags = false
		c.define(&Program{}, flags)
		if flags.HasFlags() {
			pages[cmp.Or(c.name, "window")+".md"] = flagsPage(c, flags)
		}
	}
	compareFolder(t, filepath.Join(referenceFolder, "flags"), pages)
}

func flagsPage(c command, flags *pflag.FlagSet) string {
	var page strings.Builder
	fmt.Fprintf(&page, "# Flags of `%s`\n\n%s\n\n", c.call(), keytable.Generated)
	call := strings.TrimSpace(c.call() + " " + c.arguments)
	fmt.Fprintf(&page, "`%s`: %s. See [Commands](../commands.md).\n\n", call, c.summary)
	page.WriteString(keytable.Header("Flag", "Default", "Meaning"))
	flags.VisitAll(func(f *pflag.Flag) {
		argument, usage := pflag.UnquoteUsage(f)
		spelling := strings.TrimSpace("--" + strings.ReplaceAll(f.Name, "_", "-") + " " + strings.ToUpper(argument))
		fallback := strings.Trim(f.DefValue, "[]")
		if fallback == "false" {
			fallback = ""
		}
		page.WriteString(keytable.Row("`"+spelling+"`", fallback, usage))
	})
	return page.String()
}

// compareFolder fails unless the folder holds just these pages, by file name. With -renew-docs it writes them.
func compareFolder(t *testing.T, folder string, pages map[string]string) {
	t.Helper()
	if *renewDocs {
		if err := writeFolder(folder, pages); err != nil {
			t.Fatal(err)
		}
	}
	for name, want := range pages {
		got, err := os.ReadFile(filepath.Join(folder, name))
		if err != nil || strings.ReplaceAll(string(got), "\r", "") != want {
			t.Errorf("%s is missing or out of date: run make docs", filepath.Join(folder, name))
		}
	}
	files, err := os.ReadDir(folder)
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		if _, wanted := pages[file.Name()]; !wanted {
			t.Errorf("%s describes nothing in the program: run make docs", filepath.Join(folder, file.Name()))
		}
	}
}

func writeFolder(folder string, pages map[string]string) error {
	if err := os.RemoveAll(folder); err != nil {
		return err
	}
	if err := os.Mkdir(folder, 0o750); err != nil {
		return err
	}
	for name, text := range pages {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			return err
		}
	}
	return nil
}
