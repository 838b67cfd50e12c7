package lessons

// chineseLabels are the lesson screens' own words.
var chineseLabels = map[string]string{
	"Slots": "槽", "Hash tags": "哈希标签", "Building": "搭建", "Resharding": "重新分片", "Failure": "故障", "Incidents": "事故",
	"Replication and Sentinel": "复制与 Sentinel",

	"Lessons": "课程", "All lessons": "全部课程", "Next lesson": "下一课", "Playground": "自由实验", "finished": "已完成",
	"Next": "下一步", "Back": "上一步", "Hint": "提示", "Solution": "演示答案", "Reset step": "重置本步", "Restart": "重新开始",
	"Try": "试一试", "Goals": "目标", "Predict": "先猜一猜", "now": "当前", "Right": "猜对了", "Not quite": "不完全对",
	"What to remember": "要点", "On real Redis": "在真实的 Redis 上", "Copy link": "复制链接",
	"Export progress": "导出进度", "Import progress": "导入进度", "Open a lesson file": "打开课程文件",
	"choose": "选择", "open": "打开", "run": "执行", "close": "关闭", "console": "控制台", "scroll": "滚动", "more": "更多", "language": "语言",
	"type it for me": "帮我输入", "keys": "按键",

	"hash modulo N": "哈希取模", "hash ring": "哈希环", "ring with virtual nodes": "带虚拟节点的哈希环", "hash slots (Redis)": "哈希槽（Redis）",
	"moved": "已移动", "busiest": "最忙",

	"that node does not exist yet": "该节点还不存在",
	"step %d is not solved: %s":    "第 %d 步尚未完成：%s",
	"Solved: every goal is met.":   "已通过：所有目标均已达成。",
}

// chinesePhrases are the lab's conditions, by their English format.
var chinesePhrases = map[string]string{
	"%q": "%q", "%v": "%v",
	"%v, and %v": "%v，并且 %v", "%v, or %v": "%v，或者 %v", "it is not true that %v": "以下情况不成立：%v",
	"%v is %v": "%v为 %v", "%v is not %v": "%v不是 %v", "%v is at least %v": "%v至少为 %v", "%v is at most %v": "%v至多为 %v",
	"%v is less than %v": "%v小于 %v", "%v is more than %v": "%v大于 %v",

	"%v is running": "%v 正在运行", "%v is frozen": "%v 已被冻结", "%v is killed": "%v 已被杀掉", "%v does not answer": "%v 没有响应",
	"%v is a master": "%v 是主节点", "%v is a replica": "%v 是从节点", "%v is a replica of %v": "%v 是 %v 的从节点", "%v is a sentinel": "%v 是哨兵",
	"%v has state %v": "%v 的状态是 %v", "%v sees %v as %v": "%v 认为 %v 是 %v", "%v does not know %v": "%v 不认识 %v",
	"%v is linked to its master": "%v 已连上它的主节点", "%v has no link to its master": "%v 没有连上它的主节点", "%v has no link to %v": "%v 没有连上 %v",
	"%v is %v bytes behind its master":         "%v 落后主节点 %v 字节",
	"%v has not heard that %v":                 "%v 还不知道 %v",
	"%v believes that %v, but %v":              "%v 认为%v，但实际上%v",
	"%v has %v slots, and an even share is %v": "%v 有 %v 个槽，而平均份额是 %v",
	"%v has no replica on another machine":     "%v 在其他机器上没有从节点",

	"all running nodes agree on who owns each slot":       "所有运行中的节点对每个槽的归属看法一致",
	"every master has a replica on another machine":       "每个主节点在其他机器上都有从节点",
	"every master has an even share of the slots":         "每个主节点的槽数量均等",
	"every running node has state %v":                     "每个运行中的节点状态都是 %v",
	"every running replica has caught up with its master": "每个运行中的从节点都已追上主节点",
	"the cluster is healthy":                              "集群是健康的",
	"the state is %v on %v":                               "%[2]v 的状态是 %[1]v",
	"no node is running":                                  "没有节点在运行",
	"no procedure is running":                             "没有管理操作在进行",

	"slot %v belongs to %v": "槽 %v 属于 %v", "slot %v has no owner": "槽 %v 没有所有者", "slot %v is being moved": "槽 %v 正在迁移",
	"slot %v is not being moved": "槽 %v 不在迁移中",
	"the key %v does not exist":  "键 %v 不存在", "the key %v exists": "键 %v 存在", "the key %v is on %v": "键 %v 在 %v 上",

	"%v has answered %v": "%v 回复过 %v",
	"a command":          "某条命令", "a node": "某个节点", "%v answered %v with %v": "%v 对 %v 的回复是 %v", "%v has answered %v with %v": "%v 曾对 %v 回复 %v",
	"no command has been sent": "还没有发送过命令", "no such command has been sent": "还没有发送过这样的命令", "the last reply is %v": "最后一条回复是 %v",
	"the log has an event %v": "日志中有事件 %v", "the log has no event %v": "日志中没有事件 %v",
	"%v about %v": "%v（关于 %v）", "%v by %v": "%v（来自 %v）", "%v saying %v": "%v（内容含 %v）",

	"the config epoch of %v": "%v 的配置纪元", "the number of events %v": "事件 %v 的数量", "the number of keys on %v": "%v 上的键数",
	"the number of nodes that %v knows": "%v 认识的节点数", "the number of replicas of %v": "%v 的从节点数", "the number of slots on %v": "%v 上的槽数",
	"the number of acknowledged writes": "已确认的写入数", "the number of lost writes": "丢失的写入数", "the number of redirects": "重定向次数",
	"the number of half-moved slots": "迁移到一半的槽数", "the number of slots with no owner": "没有所有者的槽数",
	"the number of keys on the masters": "主节点上的键总数", "the number of masters that own slots": "拥有槽的主节点数",
	"the number of requests that failed": "失败的请求数", "the number of requests that succeeded": "成功的请求数", "the number of running nodes": "运行中的节点数",
	"the number of pings that a node sends in a minute":            "每个节点每分钟发送的 ping 数",
	"the number of bytes that a node sends on the bus in a second": "每个节点每秒在总线上发送的字节数",
}
