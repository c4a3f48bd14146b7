// The API's messages, as far as the dashboard reads them. proto/saddle.proto defines them.

interface TracePoint {
  seq: number; iteration: number; seconds: number; restart: number;
  normalized_gap: number | null; primal_objective: number | null; dual_objective: number | null;
  primal_residual: number; dual_residual: number; gap: number;
  phase: string; seconds_left?: number; stalled?: string;
}

interface Job {
  id: string; name: string; state: string; status?: string; message?: string; parent?: string;
  options: { tolerance: number; time_limit: number; ranks?: number; iteration_limit?: number; method?: string; crossover?: string; conflict?: string; restart?: string; preset?: string };
  rows: number; columns: number; nonzeros: number; resumes: number;
  created_at: string; progress?: TracePoint; warnings: string[];
  labels: string[]; owner?: string; shared_with: string[]; wait_reason?: string; repair?: RepairReport; sweep_value?: number;
}

interface CheckpointSummary { restart: number; iteration: number; seconds: number }
interface SolutionEntry { name: string; value: number; dual: number; lower: number | null; upper: number | null; ray?: number; status?: string }
interface Phase { phase: string; iterations: number; seconds: number; reason: string }
interface Conflict { rows: { name: string; text: string }[]; columns: { name: string; text: string }[]; minimal: boolean }
interface Result { vertex: boolean; phases: Phase[]; conflict?: Conflict }
interface RangeEntry { name: string; field: string; value: number; from: number | null; to: number | null; price: number; one_sided: boolean }
interface Change { kind: string; name: string; field: string; column?: string; from?: number | null; to?: number | null; change?: number | null }
interface Family { kind: string; name: string; field: string; changed: number; from: number; to: number }
interface Changes { changes: Change[]; total: number; families: Family[]; total_families: number }
interface RepairReport { stage: "least_change" | "best_objective" | "done"; total?: number; count?: number; changes: Change[] }
interface SweepJob { id: string; value: number; state: string; status?: string; objective?: number; iterations?: number; seconds?: number; chosen: number[] }
interface Sweep { label: string; parent: string; owner?: string; headings: string[]; jobs: SweepJob[] }
interface Use { queued_jobs?: number; stored_bytes?: number; threads?: number }
interface Caller { name?: string; role: string; can_write: boolean; expires_at?: string; use?: Use; quotas?: Use }

/** Fills `root`. `signal` aborts when the user leaves the view. */
type View = (root: HTMLElement, place: { id: string; query: URLSearchParams }, signal: AbortSignal) => void;

/** Chart.js, loaded as a classic script. */
declare const Chart: any;
