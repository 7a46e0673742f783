// The entry point of every worker thread.
import { approximateTask } from "./approximate/approximate";
import { checkTask } from "./approximate/check-files";
import { budgetTask } from "./approximate/stated-budget";
import { designTasks } from "./arithmetic/design/tasks";
import { recognitionTasks } from "./arithmetic/recognition/tasks";
import { drawingTasks } from "./drawing/tasks";
import { testbenchTask } from "./export/testbench";
import { loadDesignTask } from "./load/datapath/load";
import { elaborateTask } from "./load/rtl/task";
import { compareTask } from "./metrics/compare-task";
import { tallyTask } from "./metrics/measure/exhaustive";
import { simplifyTask } from "./rewrite/simplify";
import { serveTasks } from "./runtime/workers";
import { annealTask } from "./search/anneal/annealer";
import { exploreTask } from "./sweep/explore";
import { analysisTask } from "./weights/analysis";
import { weightReportTask } from "./weights/report";

serveTasks([
  budgetTask,
  compareTask,
  testbenchTask,
  tallyTask,
  elaborateTask,
  loadDesignTask,
  simplifyTask,
  analysisTask,
  weightReportTask,
  annealTask,
  approximateTask,
  exploreTask,
  checkTask,
  ...drawingTasks,
  ...recognitionTasks,
  ...designTasks,
]);
