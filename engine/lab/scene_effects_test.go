package lab_test

import "testing"

func TestACommandThatAnswersOKSaysWhatItChanged(t *testing.T) {
	s := staged(t, sixNodes)
	f := s.play("n2> cluster setslot 3808 importing $n1", "n2 is ready to import slot 3808 from n1.")
	if f.Command.Text != "cluster setslot 3808 importing $n1" {
		t.Errorf("the command is drawn as %q", f.Command.Text)
	}
	s.play("n1> CLUSTER SETSLOT 3808 MIGRATING $n2", "n1 starts to hand slot 3808 to n2.")
	s.play("n1> CLUSTER SETSLOT 3808 STABLE", "n1 gives up the move of slot 3808.")
	s.play("n1> CLUSTER SETSLOT 9000 MIGRATING $n2", "n1 refuses the command.")
}

func TestKeysThatAMasterDropsWithItsSlotAreLostWrites(t *testing.T) {
	s := staged(t, sixNodes+"> SET {blog}:draft hello\nn3> CLUSTER SETSLOT 7653 IMPORTING $n2\nn2> CLUSTER SETSLOT 7653 MIGRATING $n3")
	s.wants(s.play("n3> CLUSTER SETSLOT 7653 NODE $n3", "Lost: 1 write"), "[MOVING 1 write lost]", "{blog}:draft(lost)")
	s.play("wait 20s", "Slot 7653 is n3's now")
}

func TestASplitCommandHasOneArrowForEachNode(t *testing.T) {
	s := staged(t, sixNodes+"client lib smart split=yes\nlib> GET user:1")
	f := s.play("lib> MGET user:1 user:2 user:3 user:4", "The client split it by slot: 4 commands, for 3 nodes.")
	if s.wants(f, "lib>n2 1 2 × MGET;", "lib>n3 5 MGET;"); len(f.Arrows) != 6 {
		t.Errorf("%d arrows in\n%s", len(f.Arrows), f)
	}
}

func TestAHotTagsKeysAreTheOnesNamed(t *testing.T) {
	s := staged(t, sixNodes+"> MSET {bar}a 1 {bar}b 2")
	s.wants(s.play("fill 900 {shop}:%d", "Keys pile up in slot 3808"), "n1 master: {shop}:")
}

func TestAWaitIsJudgedAfterTheCommandBeforeItHasLanded(t *testing.T) {
	s := staged(t, sixNodes)
	s.play("n1> CLUSTER FORGET $n6", "FORGET...")
	s.play("wait until n1 sees n6 ok within 90s", "")
	for range 200 {
		s.lab.Tick(frameTime)
	}
	if now := s.lab.Clock().NowMs; now < 60000 {
		t.Errorf("the wait ended at %v ms, before n1 could have learnt of n6 again", now)
	}
}

func TestAProceduresOutcomeAnswersItsStatementOnCallToo(t *testing.T) {
	s := staged(t, sixNodes+"n1> CLUSTER DELSLOTS 5")
	s.lab.SetBlind(true)
	for line, want := range map[string]string{"redis-cli --cluster fix $n2.addr": "procedure", "cat n1 nodes.conf": "answer"} {
		events, err := s.lab.Do(t.Context(), line)
		if last := events[len(events)-1]; err != nil || last.Kind != want || !last.Console {
			t.Errorf("%s: %v, %+v", line, err, last)
		}
	}
}

func TestAShardThatIsJoiningIsNoOutage(t *testing.T) {
	s := staged(t, sixNodes+"fill 100")
	s.play("add shard", "[MOVING")
	for _, f := range s.frames {
		if f.has("DEGRADED") || f.has("CLUSTERDOWN") {
			t.Fatal(f)
		}
	}
}

func TestTurningASafeguardOffIsDrastic(t *testing.T) {
	s := staged(t, sixNodes)
	s.lab.SetBlind(true)
	for _, line := range []string{"n1> CONFIG SET maxclients 500", "n1> config set timeout 0 appendonly no", "n1> CONFIG SET appendonly yes"} {
		if _, err := s.lab.Do(t.Context(), line); err != nil {
			t.Fatal(err)
		}
	}
	if got := s.lab.Conduct().Drastic; len(got) != 1 || got[0] != "CONFIG SET APPENDONLY NO" {
		t.Errorf("drastic: %q", got)
	}
}
