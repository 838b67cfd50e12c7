package roster

import (
	"strings"
	"testing"
)

func TestAPasteInACodePageIsReadOrNamed(t *testing.T) {
	node := strings.Repeat("a", 40) + " 192.0.2.1:7000@17000 myself,master - 0 0 1 connected 0-99\n"
	if r, err := ParsePasted([]byte("C:\\\xd7\xc0\xc3\xe6>redis-cli cluster nodes\n" + node)); err != nil || len(r.Entries) != 1 {
		t.Errorf("a prompt in GBK gives %v", err)
	}
	if _, err := ParsePasted([]byte(strings.Replace(node, " myself", "\xa1\xa1myself", 1))); err == nil || !strings.Contains(err.Error(), "GBK") {
		t.Errorf("a full-width space in GBK gives %v", err)
	}
}
