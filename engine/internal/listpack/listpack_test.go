package listpack

import (
	"strings"
	"testing"

	"github.com/slotscope/slotscope/engine/internal/testenv"
)

// Redis keeps a short list as one listpack, which DUMP shows as it is.
func TestEachWidthOfElementIsRedissOwn(t *testing.T) {
	redis := testenv.Dial(t, testenv.Redis(t, "--rdbcompression", "no", "--list-max-listpack-size", "-5").Addr)
	elements := strings.Fields("0 127 128 -1 4095 4096 -4096 -4097 32767 32768 -32769 8388607 8388608 2147483647 2147483648 -9223372036854775808 9223372036854775808 007")
	for _, length := range []int{0, 63, 64, 125, 126, 4095, 4096, 16377, 16378} {
		elements = append(elements, strings.Repeat("x", length))
	}
	for _, element := range elements {
		w, measure := Writer{}, Writer{Measuring: true}
		w.String(element)
		measure.String(element)
		redis.Must("DEL", "l")
		redis.Must("RPUSH", "l", element)
		if got := string(w.Finish()); !strings.Contains(redis.Must("DUMP", "l").Str, got) || len(got) != Overhead+measure.Size {
			t.Errorf("%.20s, of %d bytes, is measured as %d and written as %.20q", element, len(element), measure.Size, got)
		}
	}
}
