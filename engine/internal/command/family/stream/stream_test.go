package stream

import (
	"testing"

	"github.com/slotscope/slotscope/engine/internal/command/datatest"
)

func TestTheClockGivesIDsThatNeverGoBack(t *testing.T) {
	datatest.Play(t, `
		XADD s * f a -> 1000-0 => XADD s 1000-0 f a
		XADD s * f b -> 1000-1 => XADD s 1000-1 f b
		XADD s 2000-5 f c -> 2000-5 => same
		XADD s * f d -> 2000-6 => XADD s 2000-6 f d
		XADD s MAXLEN ~ 1 3000-* f e -> 3000-0 => XADD s MAXLEN = 5 3000-0 f e
		XADD s 4000-18446744073709551615 f f -> 4000-18446744073709551615 => same
		XADD s 4000-* f g -> ERR Elements are too large to be stored
		XADD s 3999-* f g -> ERR The ID specified in XADD is equal or smaller than the target stream top item
	`, Family())
}

func TestAReadByAGroupIsPropagatedAsClaims(t *testing.T) {
	datatest.Play(t, `
		XGROUP CREATE s g $ MKSTREAM -> OK => same
		XREADGROUP GROUP g alice BLOCK 0 STREAMS s > -> (blocked)
		XADD s 1 f a -> 1-0 => same
		serve s -> s 1-0 f a => XCLAIM s g alice 0 1-0 TIME 1000 RETRYCOUNT 1 FORCE JUSTID LASTID 1-0
		XCLAIM s g bob 0 1 IDLE 400 -> 1-0 f a => XCLAIM s g bob 0 1-0 TIME 600 RETRYCOUNT 2 FORCE JUSTID LASTID 1-0
		XPENDING s g IDLE 400 - + 9 -> 1-0 bob 400 2
		XCLAIM s g alice 401 1 JUSTID LASTID 7 ->  => XGROUP SETID s g 7-0 ENTRIESREAD 1
	`, Family())
}

func TestIDsStayInOrderWhenTheLastIsSetBackOverTrimmedEntries(t *testing.T) {
	datatest.Play(t, `
		XADD s 1 f a -> 1-0 => same
		XADD s 5 f b -> 5-0 => same
		XDEL s 5 -> 1 => same
		XSETID s 2 -> OK => same
		XADD s 3 f c -> 3-0 => same
		XRANGE s 2 + -> 3-0 f c
		XREVRANGE s + - -> 3-0 f c 1-0 f a
	`, Family())
}
