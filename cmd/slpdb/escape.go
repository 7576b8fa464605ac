package main

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const hexDigits = "0123456789abcdef"

// plainPrefix counts the leading bytes that every format takes as they are.
func plainPrefix(text string) int {
	for i := range len(text) {
		if b := text[i]; b < ' ' || b > '~' || b == '\\' || b == '"' {
			return i
		}
	}
	return len(text)
}

// An escaper appends a character that is not plain. A byte that is not UTF-8 has
// the value utf8.RuneError and one byte of encoding.
type escaper func(dst []byte, value rune, encoding string) []byte

func appendEscaped(dst []byte, text string, escape escaper) []byte {
	for {
		plain := plainPrefix(text)
		if dst = append(dst, text[:plain]...); plain == len(text) {
			return dst
		}
		value, size := utf8.DecodeRuneInString(text[plain:])
		dst, text = escape(dst, value, text[plain:plain+size]), text[plain+size:]
	}
}

func isStrayByte(value rune, encoding string) bool {
	return value == utf8.RuneError && len(encoding) == 1
}

// escapeControl keeps text on one line, valid UTF-8, and harmless to a terminal.
func escapeControl(dst []byte, value rune, encoding string) []byte {
	switch {
	case value == '\t':
		return append(dst, `\t`...)
	case value == '\n':
		return append(dst, `\n`...)
	case value == '\r':
		return append(dst, `\r`...)
	case !unicode.IsControl(value) && !isStrayByte(value, encoding):
		return append(dst, encoding...)
	}
	for _, b := range []byte(encoding) {
		dst = append(dst, '\\', 'x', hexDigits[b>>4], hexDigits[b&15])
	}
	return dst
}

// escapeField can be undone, since it escapes the backslash too.
func escapeField(dst []byte, value rune, encoding string) []byte {
	if value == '\\' {
		return append(dst, `\\`...)
	}
	return escapeControl(dst, value, encoding)
}

// unescapeField undoes escapeField, whose escapes are all Go's.
func unescapeField(field string) (text string, ok bool) {
	if !strings.Contains(field, `\`) {
		return field, true
	}
	text, err := strconv.Unquote(`"` + strings.ReplaceAll(field, `"`, `\"`) + `"`)
	return text, err == nil
}

// escapeJSON writes a byte that is not UTF-8 as the lone surrogate U+DC00 + byte,
// which no text holds. Python calls this "surrogateescape".
func escapeJSON(dst []byte, value rune, encoding string) []byte {
	switch {
	case value == '"':
		return append(dst, `\"`...)
	case isStrayByte(value, encoding):
		return append(dst, '\\', 'u', 'd', 'c', hexDigits[encoding[0]>>4], hexDigits[encoding[0]&15])
	case unicode.IsControl(value) && value != '\t' && value != '\n' && value != '\r':
		return append(dst, '\\', 'u', '0', '0', hexDigits[value>>4], hexDigits[value&15])
	}
	return escapeField(dst, value, encoding)
}

// appendField appends text as a field of TSV or BED.
func appendField(dst []byte, text string) []byte { return appendEscaped(dst, text, escapeField) }

func appendJSONString(dst []byte, text string) []byte {
	return append(appendEscaped(append(dst, '"'), text, escapeJSON), '"')
}

// printable returns text for a person to read.
func printable(text string) string { return string(appendEscaped(nil, text, escapeControl)) }
