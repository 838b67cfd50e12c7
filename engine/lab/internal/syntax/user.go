package syntax

import (
	"strings"

	"github.com/slotscope/slotscope/engine/internal/acl"
	"github.com/slotscope/slotscope/engine/internal/config"
	"github.com/slotscope/slotscope/engine/internal/dialect"
	"github.com/slotscope/slotscope/engine/internal/node"
)

// UserSetting stands for a user line of redis.conf. Its value is a name and rules.
const UserSetting = "user"

func (p *Parser) asUser(value string) Setting {
	words, settings := strings.Fields(value), config.DefaultIn(dialect.Newest)
	if len(words) == 0 || words[0] == acl.DefaultName {
		p.Fail(Mistakef(`user takes a name and rules, such as "app on >secret ~app:* +@all"; the lab itself is the default user, whose password is requirepass`))
		return Setting{}
	}
	settings.ACL.SetUser(words, UserSetting)
	if err := node.CheckUsers(settings); err != nil {
		p.Fail(Mistakef("%v", err))
	}
	return Setting{UserSetting, value}
}
