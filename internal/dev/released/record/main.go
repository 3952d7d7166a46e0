// Record writes the record of a release, which the tests in the folder above then hold later versions to.
package main

import (
	"flag"
	"fmt"
	"log"

	"benchdesk/internal/dev/released"
)

func main() {
	root := flag.String("module", ".", "the `folder` with the released source")
	flag.Parse()
	folder, err := released.Record(*root, "internal/dev/released/testdata")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("Recorded in", folder)
}
