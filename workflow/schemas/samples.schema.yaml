$schema: "https://json-schema.org/draft/2020-12/schema"
description: One row of the sample sheet. Paths are relative to the sheet.
type: object
required: [subject]
properties:
  subject:
    description: The subject's name, read as text.
    type: string
  mask:
    description: The tumour's label mask. Without this column, each of imaging.regions has one, named REGION or mask_REGION.
    type: string
  brain_mask:
    description: Optional. The brain's mask, for images that show the skull or whose background is not one value.
    type: string
  genomic_id:
    description: Optional. The subject's name in the expression or scores table, and in the clinical table if it differs.
    type: string
additionalProperties:
  description: One column for each of imaging.sequences, holding the image's path.
  type: string
