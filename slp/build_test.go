package slp

import "testing"

func TestBuilderRoundTrip(t *testing.T) {
	const text = "abracadabraaaaaaaabababab"
	b := NewBuilder(t.Context(), nil)
	b.Write([]byte(text))
	b.EndRecord()
	g, err := b.Finish()
	if err != nil {
		t.Fatal(err)
	}
	if got := NewExpander[byte](g).Append(nil, 0, 0, g.Len()); string(got) != text {
		t.Fatalf("got %q", got)
	}
}
