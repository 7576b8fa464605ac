package slp_test

import (
	"fmt"
	"log"

	"github.com/slpdb/slpdb/slp"
)

// A Fibonacci word, far too long to write out.
func ExampleAssembler() {
	var a slp.Assembler
	shorter, longer := a.Terminal('b'), a.Terminal('a')
	for range 80 {
		shorter, longer = longer, a.Concat(longer, shorter)
	}
	a.Record(longer)
	g, err := a.Grammar()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d symbols: %s...%c\n", g.Len(), slp.NewExpander[byte](g).Append(nil, 0, 0, 13), g.At(0, g.Len()-1))
	// Output: 61305790721611591 symbols: abaababaabaab...a
}
