// The card's values that the jog node's form offers.
export { HANDWHEEL_STEPS, LOGIC } from "../driver/values";
