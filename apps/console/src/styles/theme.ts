import { createTheme } from '@mantine/core';

const small = { defaultProps: { size: 'xs' } };

export const theme = createTheme({
  components: {
    Button: { defaultProps: { size: 'xs', variant: 'default' } },
    Checkbox: small,
    Input: small,
    InputWrapper: {
      defaultProps: { size: 'xs', inputWrapperOrder: ['label', 'input', 'description', 'error'] },
    },
    NativeSelect: small,
    TextInput: small,
    // Locking the scroll needs a <style> tag, which the content security policy refuses.
    Modal: {
      defaultProps: { lockScroll: false, centered: true, closeButtonProps: { 'aria-label': 'Close' } },
    },
  },
});
