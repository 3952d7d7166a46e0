// Command seasonal prints the tables of docs/evidence/seasonal.md: how near the default adjustment comes to
// TRAMO-SEATS on real series, and how often its bands hold the truth on simulated ones.
package main

import (
	"context"
	"flag"
	"log"
	"os"
)

func main() {
	sets := flag.Int("sets", 300, "simulated series for each row of the bands' table; 0 leaves it out")
	flag.Parse()
	ctx := context.Background()
	if folder := os.Getenv("BENCHDESK_REFERENCE"); folder == "" {
		log.Print("set BENCHDESK_REFERENCE for the comparison with TRAMO-SEATS")
	} else if err := printAgreement(ctx, folder); err != nil {
		log.Fatal(err)
	}
	if err := printCoverage(ctx, *sets); err != nil {
		log.Fatal(err)
	}
}
