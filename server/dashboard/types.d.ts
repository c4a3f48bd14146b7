// The API's messages, as far as the dashboard reads them. proto/saddle.proto defines them.

interface TracePoint {
  seq: number; iteration: number; seconds: number; restart: number;
  normalized_gap: number | null; primal_objective: number | null; dual_objective: number | null;
  primal_residual: number; dual_residual: number; gap: number;
  phase: string; seconds_left?: number; stalled?: string;
  mip_gap?: number | null; nodes?: number; feasible?: boolean;
}

interface Job {
  id: string; name: string; state: string; status?: string; message?: string; parent?: string;
  options: { tolerance: number; time_limit: number; ranks?: number; iteration_limit?: number; method?: string; crossover?: string; conflict?: string; restart?: string; preset?: string; mip_gap?: number; node_limit?: number };
  rows: number; columns: number; integers: number; nonzeros: number; resumes: number;
  created_at: string; progress?: TracePoint; warnings: string[];
  labels: string[]; owner?: string; shared_with: string[]; wait_reason?: string; repair?: RepairReport; sweep_value?: number;
  activity?: string; activity_seconds?: number; phases: Phase[]; description?: string; sweep_summary?: SweepSummary;
}

interface SweepSummary {
  parameter?: string; jobs: number; active: number; optimal: number; seconds: number;
  least_value: number; most_value: number; least_objective?: number; most_objective?: number;
}

interface CheckpointSummary { restart: number; iteration: number; seconds: number }
interface SolutionEntry { index: number; cost?: number; name: string; value: number; dual: number; lower: number | null; upper: number | null; ray?: number; status?: string }
interface Phase { phase: string; iterations: number; seconds: number; reason: string }
interface ConflictMember { index: number; name: string; bound: string; text: string }
interface Conflict { rows: ConflictMember[]; columns: ConflictMember[]; minimal: boolean }
interface Result { vertex: boolean; phases: Phase[]; conflict?: Conflict }
interface RangeEntry { kind: string; index: number; name: string; field: string; value: number; from: number | null; to: number | null; price: number; one_sided: boolean }
interface Change { kind: string; name: string; field: string; column?: string; from?: number | null; to?: number | null; change?: number | null }
interface Family { kind: string; name: string; field: string; changed: number; from: number; to: number }
interface Changes { changes: Change[]; total: number; families: Family[]; total_families: number }
interface RepairReport { stage: "least_change" | "best_objective" | "done"; total?: number; count?: number; changes: Change[] }
interface SweepJob { id: string; value: number; state: string; status?: string; objective?: number; iterations?: number; seconds?: number; chosen: number[] }
interface Sweep { label: string; parent: string; owner?: string; parameter?: string; headings: string[]; jobs: SweepJob[] }
interface Use { queued_jobs?: number; stored_bytes?: number; threads?: number; core_seconds?: number }
interface Caller { name?: string; role: string; can_write: boolean; expires_at?: string; use?: Use; quotas?: Use }

interface AuditEntry { time: string; actor?: string; action: string; subject: string; detail?: string }
interface EditLists { columns: object[]; rows: object[] }

/** A row or a column that the user has ticked, with the present values of the numbers that may be changed. */
interface TickedLine { kind: "rows" | "columns"; index: number; name: string; fields: Record<string, number | null> }

/** Fills `root`. `signal` aborts when the user leaves the view. */
type View = (root: HTMLElement, place: { id: string; query: URLSearchParams }, signal: AbortSignal) => void;

/** Chart.js, loaded as a classic script. */
declare const Chart: any;
