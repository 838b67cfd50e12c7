package event

// What the lab does to a cluster.
var (
	Started     = define("started", Notable, Neutral)
	Killed      = define("killed", Notable, Bad)
	Stopped     = define("stopped", Notable, Warning)
	Restarted   = define("restarted", Notable, Good)
	Frozen      = define("frozen", Notable, Bad)
	Thawed      = define("thawed", Notable, Good)
	DiskChanged = define("disk", Notable, Warning)
	Partitioned = define("partitioned", Notable, Bad)
	Delayed     = define("delayed", Notable, Warning)
	NAT         = define("nat", Notable, Warning)
	Healed      = define("healed", Notable, Good)
	Configured  = define("configured", Notable, Neutral)
	// Procedure is the start or end of an admin procedure, and Progress a step of one.
	Procedure = define("procedure", Notable, Neutral)
	Progress  = define("progress", Detail, Neutral)
)

// The console's side of the conversation.
var (
	Statement = define("statement", Detail, Neutral)
	Reply     = define("reply", Detail, Neutral)
	Redirect  = define("redirect", Detail, Warning)
	// Pushed is a message for a subscriber.
	Pushed = define("message", Detail, Neutral)
	// Answer is what help, why and their like have to say.
	Answer = define("answer", Detail, Neutral)
	Error  = define("error", Detail, Bad)
	// Caution is about a statement that is carried out, and may not say what was meant.
	Caution = define("warning", Detail, Warning)
)

// What the lab sees.
var (
	RequestFailed    = define("request-failed", Detail, Bad)
	TrafficRecovered = define("traffic-recovered", Detail, Good)
	LostWrite        = define("lost-write", Notable, Bad)
	// BusMessage is any message on the cluster bus.
	BusMessage = define("bus", Routine, Neutral)
)
