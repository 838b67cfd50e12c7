package textfile

import "testing"

func TestEncodeIsNeverTakenForAnotherEncoding(t *testing.T) {
	for text, want := range map[string]string{
		"# 名\n": "# 名\n", "#\x00\n": "\n\n#\x00\n", "\x00\n": "\n\n\x00\n", "\xff\xfe\n": "\n\n\xff\xfe\n", "\ufeffa": "\n\n\ufeffa",
	} {
		if got, err := Decode(Encode(text)); err != nil || got != want {
			t.Errorf("%q came back as %q, %v", text, got, err)
		}
	}
}

func TestDecode(t *testing.T) {
	for name, data := range map[string]string{
		"plain":           "a\n名\n",
		"CRLF and a mark": "\ufeffa\r\n名\r\n",
		"CR":              "a\r名\r",
		"UTF-16LE":        "\xff\xfea\x00\r\x00\n\x00\x0d\x54\n\x00",
		"UTF-16BE":        "\xfe\xff\x00a\x00\n\x54\x0d\x00\n",
		"UTF-16, no mark": "a\x00\n\x00\x0d\x54\n\x00",
	} {
		if got, err := Decode([]byte(data)); err != nil || got != "a\n名\n" {
			t.Errorf("%s: %q, %v", name, got, err)
		}
	}
	for _, data := range []string{"\xff\xfea\x00b", "\xff\xfe\x00\x00a\x00\x00\x00"} {
		if got, err := Decode([]byte(data)); err == nil {
			t.Errorf("%q was read as %q", data, got)
		}
	}
}
