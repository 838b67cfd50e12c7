package textfile

import (
	"strings"
	"testing"
)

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

func TestACodePageIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"> SET \xb6\xa9\xb5\xa5:7 \xd2\xd1\xb8\xb6\xbf\xee": "GBK",
		"\xbc\xfc": "GBK",
		"\xa8\xcf\xa5\xce\xaa\xcc:1 \xc1\xca\xaa\xab\xa8\xae":                             "Big5",
		"\x83\x86\x81[\x83U\x81[:1 \x96\xbc\x91O":                                         "Shift JIS",
		"\xbb\xe7\xbf\xeb\xc0\xda:1 \xc0\xe5\xb9\xd9\xb1\xb8\xb4\xcf":                     "EUC-KR",
		"\xcf\xee\xeb\xfc\xe7\xee\xe2\xe0\xf2\xe5\xeb\xfc:1 \xea\xee\xf0\xe7\xe8\xed\xe0": "Windows-1251",
		"caf\xe9 Gr\xf6\xdfe \xc4pfel":                                                    "Windows-1252",
		"SET k \x93v\x94":                                                                 "Windows-1252",
		"\x01\xff\x02":                                                                    "binary",
	} {
		if got := NotUTF8(text).String(); !strings.HasSuffix(got, want+")") {
			t.Errorf("%q is %q, and should be %s", text, got, want)
		}
	}
	if got := NotUTF8("café 名").String(); got != "" {
		t.Errorf("UTF-8 is %q", got)
	}
}

func TestOnlyACommentMayBeInACodePage(t *testing.T) {
	if err := CheckUTF8("# \xbc\xfc\nsay: 键\n"); err != nil {
		t.Error(err)
	}
	if err := CheckUTF8("# \xbc\xfc\nsay: \xb6\xa9\xb5\xa5\n"); err == nil || err.Error() != "line 2: the text is not UTF-8 (it looks like GBK): save it as UTF-8" {
		t.Error(err)
	}
}
