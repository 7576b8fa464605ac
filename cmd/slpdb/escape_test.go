package main

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

// FuzzEscapes checks that any bytes become one harmless line, from which they can be had again.
func FuzzEscapes(f *testing.F) {
	for b := range 256 {
		f.Add(string([]byte{'a', byte(b), 'z'}))
	}
	f.Add("é日本\u009b\ufffd\\udc80\\x41\xed\xb2\x80\xe6\x97")
	escapes := regexp.MustCompile(`\\(udc..|.)`)
	f.Fuzz(func(t *testing.T, text string) {
		field, quoted := string(appendField(nil, text)), string(appendJSONString(nil, text))
		for _, escaped := range []string{field, quoted, printable(text)} {
			if !utf8.ValidString(escaped) || strings.ContainsFunc(escaped, unicode.IsControl) {
				t.Errorf("%q is written as %q", text, escaped)
			}
		}
		if back, err := strconv.Unquote(`"` + strings.ReplaceAll(field, `"`, `\"`) + `"`); back != text || err != nil {
			t.Errorf("field %q reads back as %q, not %q", field, back, text)
		}
		inGo := escapes.ReplaceAllStringFunc(quoted, func(escape string) string { return strings.Replace(escape, `\udc`, `\x`, 1) })
		if back, err := strconv.Unquote(inGo); back != text || err != nil || !json.Valid([]byte(quoted)) {
			t.Errorf("JSON %s reads back as %q, not %q", quoted, back, text)
		}
	})
}
