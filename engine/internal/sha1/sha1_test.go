package sha1

import (
	standard "crypto/sha1"
	"testing"
)

func TestSumsEqualTheStandardLibrarys(t *testing.T) {
	var data []byte
	for i := range 4 * blockSize {
		if got, want := Sum(data), standard.Sum(data); got != want {
			t.Fatalf("%d bytes: got %x, want %x", len(data), got, want)
		}
		data = append(data, byte(i*37))
	}
}
