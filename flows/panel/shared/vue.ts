// Dashboard's own copy of Vue.
import type * as Vue from "vue";

export const { computed, onBeforeUnmount, onMounted, ref, shallowRef, watch } = (
  window as unknown as { Vue: typeof Vue }
).Vue;
