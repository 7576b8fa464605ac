// Package remedy holds the advice that ends some of the library's errors. They
// wrap it, so that the command can recognise it and put its own flags in its place.
package remedy

// A Remedy is advice in the library's words.
type Remedy string

func (r Remedy) Error() string { return string(r) }

// The remedies.
const (
	BoundScore     Remedy = "bound the score instead"
	ChooseAlphabet Remedy = "choose the alphabet"
	GiveBound      Remedy = "give a Min, a Max or a Top"
	GiveFormat     Remedy = "give its format"
	GivePattern    Remedy = "give one"
	GiveValues     Remedy = "give the pattern as values"
	KeepDecimals   Remedy = "pass --decimals"
	ListPatterns   Remedy = "Info lists them"
	ListRecords    Remedy = "Record gives their names"
	MoreMemory     Remedy = "raise MaxMemory"
	ReplacePattern Remedy = "use Replace, or another name"
	SameDecimals   Remedy = "build all with the same"
	WaitLonger     Remedy = "a longer timeout"
)
