// The API's messages, as far as the dashboard reads them. proto/saddle.proto defines them.

interface TracePoint {
  seq: number; iteration: number; seconds: number; restart: number;
  normalized_gap: number | null; primal_objective: number | null; dual_objective: number | null;
  primal_residual: number; dual_residual: number; gap: number;
  phase: string; seconds_left?: number; stalled?: string;
}

interface Job {
  id: string; name: string; state: string; status?: string; message?: string; parent?: string;
  options: { tolerance: number; time_limit: number; ranks?: number; iteration_limit?: number; method?: string; crossover?: string; restart?: string; preset?: string };
  rows: number; columns: number; nonzeros: number; resumes: number;
  created_at: string; progress?: TracePoint; warnings: string[];
}

interface CheckpointSummary { restart: number; iteration: number; seconds: number }
interface SolutionEntry { name: string; value: number; dual: number; lower: number | null; upper: number | null; ray?: number; status?: string }
interface Phase { phase: string; iterations: number; seconds: number; reason: string }
interface Result { vertex: boolean; phases: Phase[] }

/** Fills `root`. `signal` aborts when the user leaves the view. */
type View = (root: HTMLElement, place: { id: string; query: URLSearchParams }, signal: AbortSignal) => void;

/** Chart.js, loaded as a classic script. */
declare const Chart: any;
