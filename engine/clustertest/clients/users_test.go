package clients

import (
	"strings"
	"testing"

	"github.com/redis/go-redis/v9"

	"github.com/slotscope/slotscope/engine/clustertest"
)

func TestAUserWithRulesGoesThroughAFailover(t *testing.T) {
	t.Parallel()
	user := clustertest.User("app", "two words", "~k*", "+@all", "-@dangerous")
	for name, shape := range map[string]clustertest.Option{"cluster": clustertest.Masters(3), "sentinels": clustertest.Sentinels(3)} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := clustertest.Start(t, shape, user)
			options := redis.UniversalOptions{Addrs: c.Addrs(), Username: "app", Password: "two words"}
			if name == "sentinels" {
				options.MasterName, options.SentinelUsername, options.SentinelPassword = clustertest.MasterName, "app", "two words"
			}
			client := redis.NewUniversalClient(&options)
			load := startLoad(t, throughGoRedis(t, client))
			load.awaitStreak(t)
			c.Failover("n1")
			load.awaitStreak(t)
			if err := client.Get(t.Context(), "other").Err(); err == nil || !strings.HasPrefix(err.Error(), "NOPERM") {
				t.Errorf("another's key gives %v", err)
			}
			nameless := redis.NewClient(&redis.Options{Addr: c.Addr("n1"), Password: "two words"})
			defer func() { _ = nameless.Close() }()
			if err := nameless.Ping(t.Context()).Err(); err == nil || !strings.HasPrefix(err.Error(), "WRONGPASS") {
				t.Errorf("the password alone gives %v", err)
			}
		})
	}
}
