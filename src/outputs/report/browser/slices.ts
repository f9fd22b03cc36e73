import { DRAG_MODE, MULTIPLANAR_TYPE, Niivue, NVImage, SHOW_RENDER, SLICE_TYPE } from "@niivue/niivue";
import { TIERS } from "../../tiers.js";
import type { ViewerData } from "../page-data.js";
import { element, unpack } from "./dom.js";

export interface Slices {
  /** Colours the given cells, each by its label. */
  draw(cells: Int32Array, labels: Uint8Array): void;
  goTo(mm: number[]): void;
}

async function volumeOf(packed: string, name: string): Promise<NVImage> {
  return NVImage.loadFromUrl({ url: name, name, buffer: await unpack(packed), colormap: "gray" });
}

/** The slice viewer; null in a browser without WebGL 2. */
export async function openSlices(data: ViewerData): Promise<Slices | null> {
  if (!document.createElement("canvas").getContext("webgl2")) return null;
  const viewer = new Niivue({
    backColor: [0, 0, 0, 1],
    crosshairColor: [0.45, 0.8, 0.65, 1],
    crosshairWidth: 0.3,
    crosshairGap: 8,
    fontColor: [1, 1, 1, 1],
    fontMinPx: 15,
    sliceType: SLICE_TYPE.MULTIPLANAR,
    multiplanarLayout: MULTIPLANAR_TYPE.AUTO,
    multiplanarShowRender: SHOW_RENDER.NEVER,
    multiplanarPadPixels: 22,
    isNearestInterpolation: true,
    isRadiologicalConvention: false,
    isOrientationTextVisible: data.located,
    showAllOrientationMarkers: true,
    dragMode: DRAG_MODE.none,
    dragAndDropEnabled: false,
    scrollRequiresFocus: true,
    logLevel: "error",
  });
  await viewer.attachToCanvas(element<HTMLCanvasElement>("slices"));
  const [underlay, overlay] = await Promise.all([
    volumeOf(data.underlay, "underlay.nii"),
    volumeOf(data.overlay, "labels.nii"),
  ]);
  const [R, G, B] = [0, 1, 2].map((channel) => [0, ...TIERS.map(({ colour }) => colour[channel])]);
  overlay.setColormapLabel({ R, G, B, A: [0, ...TIERS.map(() => 255)], I: [0, ...TIERS.map(({ index }) => index)] });
  viewer.addVolume(underlay);
  viewer.addVolume(overlay);
  viewer.onLocationChange = () => {
    const mm = [...viewer.frac2mm(viewer.scene.crosshairPos, 0, true)].slice(0, 3);
    element("position").textContent = `At ${mm.map((position) => Number(position.toFixed(0)) + 0).join(", ")} mm.`;
  };
  return {
    draw(cells, labels) {
      const volume = overlay.img as Uint8Array;
      for (let i = 0; i < cells.length; i++) volume[cells[i]] = labels[i];
      viewer.updateGLVolume();
    },
    goTo([x, y, z]) {
      viewer.scene.crosshairPos = viewer.mm2frac([x, y, z], 0, true);
      viewer.createOnLocationChange();
      viewer.drawScene();
    },
  };
}
