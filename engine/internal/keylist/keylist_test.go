package keylist

import (
	"slices"
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/say"
)

func read(text, column string) (keys []string, remarks string, err error) {
	remark := func(what say.Message, _ string) { remarks += what.String() + "\n" }
	err = Read(strings.NewReader(text), column, Listener{func(key string) { keys = append(keys, key) }, remark, remark})
	return keys, remarks, err
}

func TestEveryFormGivesTheSameKeys(t *testing.T) {
	for _, c := range []struct{ text, column, remark string }{
		{"a:1\nb,{2}\n", "", ""},
		{"key,type,ttl\na:1,string,-1\n\"b,{2}\",hash,5\n", "", "column 1"},
		{"\ufeff\"Key Name\";\"Type\"\r\n\"a:1\";string\r\n;\r\nb,{2};hash\r\n", "", "column 1"},
		{"database\ttype\tkey\n0\tset\ta:1\n0\tset\tb,{2}\n", "", "column 3"},
		{"sep=;\nExport of today\n\n类型;键名\nset;a:1\n类型;键名\nset;b,{2}\n", "", "above the table"},
		{"key,type,size\na:1,set,1\n\"b,{2}\",set,2\nTotal,,3\n", "", "totals"},
		{"a:1\n  \nb,{2}\n", "", "spaces alone"},
		{"0,string,a:1,40\n0,hash,\"b,{2}\",90\n", "", ""},
		{"id;wert\na:1;x\nb,{2};y\n", "ID", "column 1"},
		{"x\ta:1\ny\tb,{2}\n", "2", ""},
		{"key\na:1\n\"b,{2}\"\n", "key", "column 1"},
		{"127.0.0.1:6379[2]> KEYS *\n 1) \"a:1\"\n 2) \"b,{2}\" \n(0.52s)\n127.0.0.1:6379>\n", "", "a prompt"},
		{"redis> SCAN 0\n1) \"17\"\n2) 1) \"a:1\"\n   2) \"b,{2}\"\nredis> SCAN 17\n1) \"0\"\n2) (empty array)\n", "", "cursor"},
		{"```\n[ada@db ~]$ redis-cli --scan\na:1\nb,{2}\nada@db:~$ \n```\n", "", "a prompt"},
		{"PS C:\\Users\\ada> redis-cli --scan\na:1\nb,{2}\nPS C:\\Users\\ada>", "", "a prompt"},
		{"a:1\n(error) MOVED 1 127.0.0.1:30001\nb,{2}\nNOAUTH Authentication required.\n", "", Failure.String()},
		{">>> Calling KEYS *\n127.0.0.1:30001: a:1\n127.0.0.1:30002: \n127.0.0.1:30003: b,{2}\n", "", "a prompt"},
		{`"a:1","b,{2}"` + "\n", "", ""},
		{`["a:1","b,{2}"]` + "\n", "", ""},
	} {
		keys, remarks, err := read(c.text, c.column)
		if err != nil || !slices.Equal(keys, []string{"a:1", "b,{2}"}) || !strings.Contains(remarks, c.remark) || c.remark == "" && remarks != "" {
			t.Errorf("%q gives %q, %q, %v", c.text, keys, remarks, err)
		}
	}
}

func TestKeysThatOnlyLookLikeSomethingElseAreKept(t *testing.T) {
	for text, doubt := range map[string]string{
		"key,1\nkey,2\n": "every line has a ','", "key\nother\n": "may be a heading", "key,type\nplain\n": "",
		"$price\na>b\n#tag\n(x)\nERR\nhost:6379\nmy key\nada@example.com:cart#\n": "", "\xb6\xa9\xb5\xa5:1\n": "GBK",
	} {
		keys, remarks, err := read(text, "")
		if err != nil || strings.Join(keys, "\n")+"\n" != text || !strings.Contains(remarks, doubt) || doubt == "" && remarks != "" {
			t.Errorf("%q gives %q, %q, %v", text, keys, remarks, err)
		}
	}
	if keys, _, _ := read("1) \"17\"\n2) \"18\"\n", ""); !slices.Equal(keys, []string{"17", "18"}) {
		t.Errorf("keys that are numbers give %q", keys)
	}
}

func TestWhatCannotBeReadIsNamed(t *testing.T) {
	for _, c := range []struct{ text, column, want string }{
		{"id,type\na,set\n", "", "line 1: which column has the keys? The headings are id, type"},
		{"key,type\na,b,set\n", "", "line 2: it has 3 columns"},
		{"Title\nkey,type\na,set\n\"b,set\n", "", "line 4: a quote is out of place"},
		{"a,b\n", "3", `no column "3"`},
		{"key,type\ra,set\r", "", "carriage return alone"},
		{"PK\x03\x04", "", "spreadsheet"},
		{"\xff\xfe\x00\x00a\x00\x00\x00", "", "UTF-32"},
	} {
		if _, _, err := read(c.text, c.column); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q gives %v", c.text, err)
		}
	}
}
