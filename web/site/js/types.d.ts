// The engine's views, as web/protocol sends them. Go's doc comments describe the fields.

interface Clock {
  now_ms: number;
  start_ms: number;
  end_ms: number;
  speed: number;
  paused: boolean;
  seeking: boolean;
  fixed?: string;
}
interface ClusterNode {
  name: string;
  id: string;
  addr: string;
  machine?: string;
  state: string;
  role: string;
  master?: string;
  link_up: boolean;
  lag_bytes: number;
  hue: number;
  slots: number;
  cluster_ok: boolean;
  epoch: number;
  current_epoch: number;
  keys: number;
  offset: number;
  believed: string;
  wrong?: string;
}
interface SlotRun {
  first: number;
  last: number;
  owner: string;
  hue: number;
  down?: boolean;
  wrong?: boolean;
}
interface Link {
  from: string;
  to: string;
  one_way?: boolean;
  port?: string;
  delay_ms?: number;
  bytes_per_second?: number;
}
interface Tally {
  ok: number;
  redirects: number;
  errors: number;
  acked: number;
  lost: number;
}
interface View {
  mode: string;
  shape: string;
  clock: Clock;
  as?: string;
  health: string;
  summary: string;
  procedure?: string;
  asked?: string;
  totals: Tally;
  nodes: ClusterNode[];
  slots: SlotRun[];
  shards: { hue: number; master: string; nodes: string[]; slots: number }[];
  open: { slot: number; from: string; to: string }[];
  clients: { name: string; kind: string; rate: number }[];
  network: { sides: string[][]; links: Link[] };
  timers: { node: string; label: string; text: string; since_ms: number; until_ms: number }[];
}
interface LabEvent {
  id: number;
  t_ms: number;
  kind: string;
  node?: string;
  text: string;
  tone: string;
  notable?: boolean;
  console?: boolean;
  count?: number;
}
interface Message {
  id: number;
  from: string;
  to: string;
  type: string;
  routine?: boolean;
  bytes: number;
  sent_ms: number;
  arrives_ms: number;
  fields?: [string, string][];
}
interface Action {
  id: string;
  label: string;
  statement: string;
  commands: string[];
  disabled?: string;
}
interface Explanation {
  subject: string;
  reasons: { depth: number; text: string; event_id?: number; t_ms?: number }[];
}
interface Hop {
  node: string;
  sent: string;
  cached?: boolean;
  outcome: string;
  text: string;
}
interface LabRequest {
  id: number;
  client: string;
  client_kind: string;
  typed: boolean;
  command: string;
  slot: number;
  hops: Hop[];
}
interface Share {
  name: string;
  keys: number;
  example?: string;
}
interface Topic {
  group: string;
  usage: string;
  meaning: string;
}
interface Preset {
  id: string;
  title: string;
  summary: string;
  text: string;
}

type Paragraph = { text: string; style?: string }[];
interface LessonPage {
  id: string;
  title: string;
  step: number;
  steps: number;
  heading: string;
  pane: string;
  nodes: string[];
  text: Paragraph[];
  hints: Paragraph[];
  then: Paragraph[];
  question?: { text: Paragraph; options: Paragraph[]; chosen: number; answer: number; why?: Paragraph };
  earned?: number;
  trial?: boolean;
  replayable?: boolean;
  replaying?: boolean;
  try: { statement: string; tried: boolean }[];
  goals: { met: boolean; want: string; have?: string }[];
  more_hints: boolean;
  solvable: boolean;
  passed: boolean;
  finished: boolean;
  kind: "lesson" | "challenge" | "incident";
  feedback?: Paragraph;
  later?: Paragraph[];
  comparison?: { both: string[]; measures: string[]; runs: { server: string; parting: string; outcomes: string[] }[] };
  score?: { points: number; par: number; lines: { name: string; value: string; verdict: string }[] };
  seed?: string;
  level?: number;
  problem?: string;
  hashing?: { name: string; masters: string[]; band: number[]; keys: number[]; moved_percent: number; busiest: number }[];
}

interface Panels {
  marks: { t_ms: number; kind: string; tone: string; text: string }[];
  exchange: LabEvent[];
  log?: LabEvent[];
  traffic?: { from_ms: number; bucket_ms: number; buckets: Tally[] };
  actions: Action[];
  why?: Explanation;
  lesson?: LessonPage;
  requests?: LabRequest[];
  loads?: { slot: number; keys: number; requests: number }[];
  beliefs?: { nodes: string[]; rows: string[][]; wrong: [number, number][] };
  no_inspection?: string;
  inspection?: { node: ClusterNode; named: string[]; keys: string[]; replication_id: string; last_vote_epoch: number };
}
interface Frame {
  run: [number, number];
  clock: Clock;
  target_ms?: number;
  task?: { statement: string; percent: number };
  paced: boolean;
  scene?: Scene;
  view?: View;
  messages?: Message[];
  panels?: Panels;
}

/** What each question to the engine returns. Other operations return nothing. */
interface Results {
  hello: { presets: Preset[]; statements: Topic[]; real: boolean };
  frame: Frame;
  submit: boolean;
  why: Explanation;
  "why-node": Explanation;
  sequence: { messages: Message[]; events: LabEvent[] };
  message: Message;
  locate: { at: { crc16: number; slot: number; owner: string; hue: number; caveat?: string }; parts: [string, string, string] };
  complete: { completion: { stem: string; words: string[] }; hint: Topic };
  save: string;
  share: string;
  "on-call-seed": string;
  explain: {
    title: string;
    line: string;
    means: string;
    causes: { cause: string; tell: string }[];
    repair: string;
    run?: string;
    lesson?: string;
  }[];
  diagnose: {
    nodes: number;
    notes: string[];
    findings: { problem: string; evidence: string[]; repair: string[]; lesson: string }[];
  };
  keys: {
    keys: number;
    tagged: number;
    tags: number;
    slots_used: number;
    masters: Share[];
    heaviest_tags: Share[];
    heaviest_slots: Share[];
    braces: Share[];
    doubts: Share[];
    passed_over: Share[];
  };
  language: { language: string; words: Record<string, string>; names: [id: string, name: string][] };
  lessons: { id: string; track: string; title: string; summary: string; minutes: number; recommended: boolean }[];
  "read-progress": { finished?: string[] | null; too_new?: boolean; best?: Record<string, number> };
}
interface Arguments {
  text?: string;
  file?: string;
  number?: number;
  frame?: object;
}
interface Point {
  x: number;
  y: number;
}
/** A pane makes its elements in a parent, and returns what keeps them up to date. */
type Pane = (parent: HTMLElement) => (view: View, panels: Panels) => void;

// From Go's wasm_exec.js and wasm/main.go.
declare class Go {
  importObject: WebAssembly.Imports;
  run(instance: WebAssembly.Instance): Promise<void>;
}
declare function slotscopeHandle(request: string): string;
