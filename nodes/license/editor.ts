import * as z from "zod/mini";
import { Field } from "../../lib/contract/fields";
import { phrase } from "../../lib/contract/phrase";
import { nodeEditor } from "../shared/editor/node-editor";
import { spec } from "./spec";

const sixteenDigits = z.string().check(z.regex(/^[\s:-]*(\d[\s:-]*){16}$/));

export default nodeEditor(spec, {
  labelBy: "action",
  credentials: {
    integratorKey: new Field(sixteenDigits, {
      kind: "text",
      expects: phrase("settings.digits", { count: 16 }),
      isOptional: true,
    }),
  },
  extras(form) {
    const row = form.element.find('[data-field="integratorKey"]');
    form.onChange(() => row.toggle(form.value("action") !== "id"));
  },
});
