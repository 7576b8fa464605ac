package slp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/slpdb/slpdb/slp"
)

func ExampleBuilder() {
	builder := slp.NewBuilder(context.Background(), nil)
	for range 1_000_000 {
		fmt.Fprint(builder, "GATTACA") // Finish reports any failure
	}
	first, err := builder.Finish()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(first.Len(), "symbols in under 100 rules:", first.NumRules() < 100)

	// Add a record, without the text of the first.
	builder = slp.NewBuilder(context.Background(), first)
	fmt.Fprint(builder, "GATTACAT")
	both, err := builder.Finish()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("record 1 of %d: %s\n", both.NumRecords(), slp.NewExpander[byte](both).Append(nil, 1, 0, 8))
	// Output:
	// 7000000 symbols in under 100 rules: true
	// record 1 of 2: GATTACAT
}
