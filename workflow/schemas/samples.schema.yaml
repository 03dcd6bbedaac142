$schema: "https://json-schema.org/draft/2020-12/schema"
description: One row of the sample sheet. Paths are relative to the sheet's folder.
type: object
required: [subject]
properties:
  subject:
    description: The patient's ID, which is read as text.
    type: string
  mask:
    description: >-
      The tumour's label mask. Instead of this column, each region in imaging.regions can have a column of its own,
      named REGION or mask_REGION.
    type: string
  brain_mask:
    description: Optional. A brain mask, for images that show the skull or whose background is not constant.
    type: string
  genomic_id:
    description: Optional. The patient's ID in the genomic and clinical tables, if it differs from subject.
    type: string
additionalProperties:
  description: One column for each sequence in imaging.sequences, with the path of the image.
  type: string
