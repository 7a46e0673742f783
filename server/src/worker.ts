// The entry point of every worker thread.
import { approximateTask } from "./approximate/approximate";
import { budgetTask, checkTask } from "./approximate/check-files";
import { designBenchTask } from "./approximate/design-bench";
import { approximateDesignTask } from "./approximate/design/task";
import { judgeDesignsTask } from "./approximate/judge-designs";
import { judgeGatesTask } from "./approximate/judge-gates";
import { designTasks } from "./arithmetic/design/tasks";
import { recognitionTasks } from "./arithmetic/recognition/tasks";
import { drawingTasks } from "./drawing/tasks";
import { testbenchTask } from "./export/testbench";
import { loadDesignTask } from "./load/datapath/load";
import { elaborateTask } from "./load/rtl/task";
import { readDesignTask } from "./load/forms";
import { compareTask } from "./metrics/compare-task";
import { tallyTask } from "./metrics/measure/exhaustive";
import { simplifyTask } from "./rewrite/simplify";
import { serveTasks } from "./runtime/workers";
import { annealTask } from "./search/anneal/annealer";
import { analysisTask } from "./weights/analysis";
import { weightReportTask } from "./weights/report";

serveTasks([
  budgetTask,
  compareTask,
  testbenchTask,
  tallyTask,
  elaborateTask,
  readDesignTask,
  designBenchTask,
  loadDesignTask,
  simplifyTask,
  analysisTask,
  weightReportTask,
  annealTask,
  approximateTask,
  approximateDesignTask,
  judgeDesignsTask,
  judgeGatesTask,
  checkTask,
  ...drawingTasks,
  ...recognitionTasks,
  ...designTasks,
]);
