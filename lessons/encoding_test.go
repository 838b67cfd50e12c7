package lessons

import (
	"os"
	"strings"
	"testing"
)

func TestALessonTypedInChineseIsReadOrItsEncodingNamed(t *testing.T) {
	file, err := os.ReadFile("1-slots/3-moved.lesson")
	if err != nil {
		t.Fatal(err)
	}
	want, _ := Parse(file)
	if got, err := Parse([]byte(strings.NewReplacer("zh: ", "zh：", "solve: ", "solve：").Replace(string(file)))); err != nil || got.Solution(English) != want.Solution(English) {
		t.Errorf("full-width colons give %v", err)
	}
	if _, err := Parse([]byte("id: x\ntitle: \xb6\xa9\xb5\xa5\n")); err == nil || !strings.Contains(err.Error(), "line 2: the text is not UTF-8 (it looks like GBK)") {
		t.Errorf("GBK gives %v", err)
	}
}
