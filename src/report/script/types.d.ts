// The report's data, as src/commands/report and this crate write it, and the script's plain types.

/** x, y, z; or a quaternion's x, y, z, w. */
type Vector = number[];

/** Frames from `start` up to, and without, `end`. */
interface Frames {
  start: number;
  end: number;
}

type FeatureSet = "gf" | "dif" | "dim" | "steady";
type Side = "left" | "middle" | "right";

interface ReportData {
  version: string;
  paths: string[];
  /** Those of the command that made the page, but for its output. */
  arguments: string[];
  edits: string[];
  is_dataset: boolean;
  margin_deg: number;
  mirror: boolean;
  directions: Direction[];
  warnings: Warning[];
  errors: { clip: string; path: string; error: string }[];
  track_tolerance_deg: number;
  /** These two are in body heights. */
  pose_tolerance: number;
  under_floor: number;
  opens_on: string | null;
  /** The worst first. */
  clips: Clip[];
}

interface Direction {
  kind: string;
  direction: Vector;
}

interface Warning {
  code: string;
  message: string;
}

interface Fault {
  kind: string;
  joint: string | null;
  frame: number;
  message: string;
}

interface Clip {
  clip: string;
  frames: number;
  fps: number;
  origin: Origin;
  is_in_metres: boolean;
  rest_source?: string;
  split?: string;
  mirrored?: boolean;
  labels: Record<string, string[]>;
  quality: { foot_skate: number; penetration: number; floating: number; jerk: number };
  warnings: Warning[];
  fault_counts: Record<string, number>;
  /** The first few. Its animation has more. */
  faults: Fault[];
  group: number;
  facing_deg: number;
  facing_frame: number;
  lateral_deg: number;
  clearance_deg: number;
  search_deg: number;
  track: string;
  animation: PackedAnimation | null;
}

/** The take that a clip comes from, and its frames there, at the take's rate. */
interface Origin extends Frames {
  clip: string;
  cut?: string;
  fps: number;
  hash: string;
}

interface PackedAnimation {
  figure: PackedFigure;
  source: PackedFigure | null;
  g: string;
  headings: string;
  faults: Fault[];
}

interface PackedFigure {
  points: Point[];
  frames: number;
  fps: number;
  height: number;
  step: number;
  feet: { point: number; planted: Frames[] }[];
  under_floor: Frames[];
  t_pose: string;
  rest_source: string | null;
  rest_reason: string | null;
}

/** A joint, or an End Site, which has no name. */
interface Point {
  name?: string;
  role?: string;
  parent: number;
  side: Side;
  path: string;
}

type Pen = CanvasRenderingContext2D;

/** A cleared canvas, in CSS pixels. */
interface Surface {
  pen: Pen;
  width: number;
  height: number;
}

/** A number that every clip has. Its key names it in a search and in the address. */
interface Measure {
  key: string;
  heading: string;
  meaning: string;
  value: (clip: Clip) => number;
  format: (value: number) => string;
}

interface Column {
  key: string;
  heading: string;
  meaning: string;
  value: (clip: Clip) => number | string;
  cell: (clip: Clip) => Node | string;
  /** In characters. */
  width: number;
  isText?: boolean;
  startsDescending?: boolean;
}

/** What the page shows. Every view follows it. */
interface State {
  clip: Clip;
  frame: number;
  isPlaying: boolean;
  speed: number;
  loops: boolean;
  /** The frames that are chosen for marking, and that playback stays within. */
  range: Frames | null;
  showsTPose: boolean;
  /** The name of the joint in the curves. */
  joint: string;
  query: string;
  only: string;
  split: string;
  label: string;
  /** A column's key, after a minus for descending; empty for the worst first. */
  sort: string;
  /** By the key of each marked clip, the times that are kept. */
  marks: ReadonlyMap<string, KeptTimes>;
}

/** Seconds from a clip's first frame. An end of `null` is the clip's. */
type KeptTimes = [start: number, end: number | null][];
